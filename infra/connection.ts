import type { ConnectionOptions } from "../schemas/options/connection.js";
import { parseBrokers, type Registry, resolveRegistry } from "./connection/addresses.js";
import { resolveSasl, resolveTls, type Sasl, type Tls } from "./connection/security.js";
import { badOption, type Setting, settingOf } from "./connection/settings.js";
import { runningStack } from "./stack/state.js";

/** Everything needed to reach a cluster. It is safe to log: its secrets print as `[hidden]`. */
export interface Connection {
  readonly brokers: string[];
  readonly registry: Registry | null;
  readonly tls: Tls | null;
  readonly sasl: Sasl | null;
  /** -1 for the broker's default. */
  readonly replicationFactor: number;
}

function parseReplicationFactor(setting: Setting | undefined): number {
  if (setting === undefined) return -1;
  const factor = Number(setting.value);
  if (Number.isInteger(factor) && factor >= 1 && factor <= 32_767) return factor;
  throw badOption(
    `${setting.source} is ${JSON.stringify(setting.value)}: give a number of brokers, such as 3.`,
  );
}

async function addressesOf(options: ConnectionOptions): Promise<{ brokers: Setting; registry?: Setting }> {
  const brokers = settingOf(options, "brokers");
  const registry = settingOf(options, "registry");
  // Schema ids from the local registry would mean nothing to another cluster's readers.
  if (brokers) return { brokers, registry };
  const stack = await runningStack();
  if (stack === null) {
    throw badOption(
      "No Kafka to connect to: start one with `basketflow stack up`, or name yours with --brokers HOST:PORT.",
    );
  }
  const source = "The local stack";
  return {
    brokers: { value: stack.brokers, source },
    registry: registry ?? { value: stack.registry, source },
  };
}

/** Takes each setting from its flag, else its `BASKETFLOW_` variable, else the running local stack. */
export async function resolveConnection(options: ConnectionOptions): Promise<Connection> {
  const { brokers, registry } = await addressesOf(options);
  return {
    brokers: parseBrokers(brokers),
    registry: registry ? await resolveRegistry(registry, options) : null,
    tls: await resolveTls(options),
    sasl: await resolveSasl(options),
    replicationFactor: parseReplicationFactor(settingOf(options, "replicationFactor")),
  };
}

/** Makes a server's or a library's words fit for a log or an error: one line, with no password or token. */
export function safeLine(text: string, { sasl, registry }: Pick<Connection, "sasl" | "registry">): string {
  const secrets = [
    sasl?.mechanism === "oauthbearer" ? sasl.tokens : sasl?.password,
    registry?.credentials?.password,
  ];
  const hidden = secrets.reduce((line, secret) => secret?.hideIn(line) ?? line, text);
  return hidden.replace(/\s+/g, " ").trim();
}
