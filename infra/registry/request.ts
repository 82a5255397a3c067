import { Agent } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { rootCertificates } from "node:tls";
import type { SchemaRegistry } from "@kafkajs/confluent-schema-registry";
import { BasketflowError, messageOf } from "../../schemas/errors.js";
import type { Registry } from "../connection/addresses.js";
import { safeLine } from "../connection.js";

export interface RegistryOptions {
  /** How long an outage is retried: by default 8 seconds, or a minute once the registry has answered. */
  patienceMs?: number;
}

const FIRST_CONTACT_MS = 8000;
const OUTAGE_MS = 60_000;
const ATTEMPT_MS = 15_000;
const PAUSE_MS = 250;

const UNTRUSTED = /self[- ]signed|unable to (verify|get)|certificate has expired|altnames/i;
const NOT_TLS = /wrong version number/;

const answered = new WeakSet<Registry>();

export function statusOf(error: unknown): number | undefined {
  return (error as { status?: number } | null)?.status;
}

export function detailOf(error: unknown, registry: Registry): string {
  // The client gives a network failure the status 400, which no server sent.
  const words = messageOf(error).replace(/^basketflow - (Error, )?(status 400: )?/, "");
  return safeLine(words, { sasl: null, registry }).slice(0, 200);
}

export function registryFailed(registry: Registry, rest: string): BasketflowError {
  return new BasketflowError("REGISTRY_FAILED", `The schema registry at ${registry.url} ${rest}`);
}

export function notARegistry(registry: Registry): BasketflowError {
  return registryFailed(
    registry,
    "does not answer as Confluent's API does: check the port and path in --registry.",
  );
}

/** The explanation of a failure that waiting cannot mend. */
function lastingFailure(error: unknown, registry: Registry): BasketflowError | null {
  if (error instanceof BasketflowError) return error;
  const status = statusOf(error);
  const user = JSON.stringify(registry.credentials?.username);
  if (status === 401 || status === 403) {
    const cure = "--registry-username, and BASKETFLOW_REGISTRY_PASSWORD or --registry-password-file";
    const problem = registry.credentials
      ? `refused user ${user} (HTTP ${status}): check`
      : "requires a login: give";
    return new BasketflowError(
      "AUTHENTICATION_FAILED",
      `The schema registry at ${registry.url} ${problem} ${cure}.`,
    );
  }
  if (UNTRUSTED.test(messageOf(error))) {
    return registryFailed(
      registry,
      `has a certificate that is not trusted (${detailOf(error, registry)}): pass its authority's PEM file with --registry-ca.`,
    );
  }
  if (NOT_TLS.test(messageOf(error)))
    return registryFailed(registry, "does not speak TLS: use http:// in --registry.");
  return status === 404 || status === 405 ? notARegistry(registry) : null;
}

async function attempt<T>(
  registry: Registry,
  ask: (client: SchemaRegistry) => Promise<T>,
  limitMs: number,
): Promise<T> {
  // Loaded late: it brings Protobuf and JSON Schema libraries with it.
  const { SchemaRegistry } = await import("@kafkajs/confluent-schema-registry");
  const { url, credentials, ca } = registry;
  const stop = new AbortController();
  const client = new SchemaRegistry({
    host: url,
    clientId: "basketflow",
    auth: credentials
      ? { username: credentials.username, password: credentials.password.reveal() }
      : undefined,
    agent: ca ? new Agent({ ca: [...rootCertificates, ca] }) : undefined,
    middlewares: [() => ({ request: (request) => request.enhance({ signal: stop.signal }) })],
  });
  // The client has no time limit of its own, and never settles when an answer is cut off half way.
  const tooLate = sleep(limitMs, null, { signal: stop.signal }).then(() =>
    Promise.reject(new Error("no answer in time")),
  );
  try {
    return await Promise.race([ask(client), tooLate]);
  } finally {
    stop.abort();
  }
}

/** Runs `ask` until it succeeds or an outage has lasted too long. Every failure comes out explained. */
export async function askRegistry<T>(
  registry: Registry,
  ask: (client: SchemaRegistry) => Promise<T>,
  { patienceMs }: RegistryOptions,
): Promise<T> {
  const patience = patienceMs ?? (answered.has(registry) ? OUTAGE_MS : FIRST_CONTACT_MS);
  const deadline = Date.now() + patience;
  let failure: unknown;
  for (let left = patience; ; left = deadline - Date.now()) {
    try {
      const answer = await attempt(registry, ask, Math.min(Math.max(left, 4 * PAUSE_MS), ATTEMPT_MS));
      answered.add(registry);
      return answer;
    } catch (error) {
      const lasting = lastingFailure(error, registry);
      if (lasting) throw lasting;
      failure ??= error;
    }
    if (Date.now() + PAUSE_MS >= deadline) {
      throw registryFailed(
        registry,
        `is not available (${detailOf(failure, registry)}): check --registry and that it is running.`,
      );
    }
    await sleep(PAUSE_MS);
  }
}
