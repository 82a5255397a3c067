import { randomInt } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Kafka } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import type { Connection } from "../connection.js";
import type { Log } from "../monitoring/log.js";
import { createKafka } from "./client.js";
import { explainKafkaError } from "./explain-error.js";

/** What every client of one run shares. */
export interface KafkaAccess {
  readonly connection: Connection;
  readonly log: Log;
  /** How long an outage may last before it is a failure. */
  readonly patienceMs: number;
}

interface Client {
  connect(): Promise<void>;
  disconnect(): Promise<void>;
}

const FAREWELL_MS = 2000;
const QUIET_OUTAGE_MS = 1000;
const LONGEST_PAUSE_MS = 1000;
const WARNING_EVERY_MS = 60_000;

/** Every client of a run meets the same outage, and one warning does for them all. */
const warnedAt = new WeakMap<Log, number>();

/** kafkajs retries only briefly by itself, because its retries cannot be cancelled. */
export function impatientKafka({ connection, log }: KafkaAccess, retries: number): Kafka {
  const clientId = `basketflow-${hostname()}-${process.pid}`;
  const retry = { retries, initialRetryTime: 25, maxRetryTime: 250, restartOnFailure: async () => false };
  // kafkajs always begins with the first address, which may be the one that is down.
  const first = randomInt(connection.brokers.length);
  const brokers = [...connection.brokers.slice(first), ...connection.brokers.slice(0, first)];
  return createKafka(connection, {
    config: { clientId, retry, brokers },
    onLog: (_, message) => log.debug(message),
  });
}

/** Disconnects, without waiting long on a broker that has gone silent. */
export async function hangUp(client: Pick<Client, "disconnect">): Promise<void> {
  await Promise.race([client.disconnect().catch(() => {}), sleep(FAREWELL_MS, null, { ref: false })]);
}

/** Whether waiting cannot help: our own errors, a refused login, or a refusal that Kafka calls final. */
function isFinal(error: unknown): boolean {
  const { name, cause, errors, retriable } = error as Error & { errors?: unknown[]; retriable?: boolean };
  if (error instanceof BasketflowError || name === "KafkaJSSASLAuthenticationError") return true;
  if (errors?.length) return errors.some(isFinal);
  if (cause instanceof Error) return isFinal(cause);
  return retriable === false && (name === "KafkaJSProtocolError" || name === "KafkaJSCreateTopicError");
}

/** One spell of failures. */
export class Outage {
  private since: number | null = null;
  private pauseMs: number = 25;

  constructor(private readonly access: KafkaAccess) {}

  /** Pauses before another try, or throws the explanation if there should be none. */
  async endure(error: unknown, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { connection, log, patienceMs } = this.access;
    this.since ??= Date.now();
    const explained = error instanceof BasketflowError ? error : explainKafkaError(error, connection);
    if (isFinal(error) || Date.now() - this.since > patienceMs) throw explained;
    const isWarningDue = Date.now() - (warnedAt.get(log) ?? 0) > WARNING_EVERY_MS;
    if (isWarningDue && Date.now() - this.since > QUIET_OUTAGE_MS) {
      warnedAt.set(log, Date.now());
      log.warn(`${explained.message} Trying again for up to ${Math.round(patienceMs / 60_000)} minutes.`);
    }
    await sleep(this.pauseMs, null, { signal });
    this.pauseMs = Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
  }
}

/** A kafkajs client that connects when first used, and is replaced after a fault: an old one can stay wedged. */
export class Link<T extends Client> {
  private current: { readonly client: T; readonly connected: Promise<void> } | null = null;
  private readonly closing: AbortController = new AbortController();

  constructor(
    private readonly access: KafkaAccess,
    private readonly create: (kafka: Kafka) => T,
  ) {}

  /** Runs `operation` until it succeeds, so it must be safe to repeat. */
  async use<Result>(operation: (client: T) => Promise<Result>): Promise<Result> {
    const { signal } = this.closing;
    const outage = new Outage(this.access);
    for (;;) {
      signal.throwIfAborted();
      this.current ??= this.open();
      const { current } = this;
      try {
        await current.connected;
        return await operation(current.client);
      } catch (error) {
        if (current === this.current && !(error instanceof BasketflowError)) void this.drop();
        await outage.endure(error, signal);
      }
    }
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.drop();
  }

  private open(): NonNullable<Link<T>["current"]> {
    // A new client's first question about a group fails, and kafkajs loads what it lacked before its retry.
    const client = this.create(impatientKafka(this.access, 1));
    return { client, connected: client.connect() };
  }

  private async drop(): Promise<void> {
    if (this.current === null) return;
    const { client, connected } = this.current;
    this.current = null;
    await hangUp({ disconnect: () => connected.finally(() => client.disconnect()) });
  }
}
