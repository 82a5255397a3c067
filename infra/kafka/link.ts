import type { Kafka } from "kafkajs";
import { BasketflowError } from "../../schemas/errors.js";
import { Outage } from "./outage.js";
import { type KafkaAccess, Session } from "./session.js";

export type { KafkaAccess };

interface Client {
  connect(): Promise<void>;
  disconnect(): Promise<void>;
}

/** A kafkajs client that connects when first used, and is replaced after a fault: an old one can stay wedged. */
export class Link<T extends Client> {
  private current: {
    readonly session: Session;
    readonly client: T;
    readonly connected: Promise<void>;
  } | null = null;
  private readonly closing: AbortController = new AbortController();

  constructor(
    private readonly access: KafkaAccess,
    private readonly create: (kafka: Kafka) => T,
  ) {}

  /** Runs `operation` until it succeeds, so it must be safe to repeat. */
  async use<Result>(operation: (client: T) => Promise<Result>): Promise<Result> {
    const { signal } = this.closing;
    const outage = new Outage(this.access);
    try {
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
    } finally {
      outage.end();
    }
  }

  /** The next operation gets a new client, which knows nothing. */
  renew(): void {
    void this.drop();
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.drop();
  }

  private open(): NonNullable<Link<T>["current"]> {
    // A new client's first question about a group fails, and kafkajs loads what it lacked before its retry.
    const session = new Session(this.access, 1);
    const client = this.create(session.kafka);
    return { session, client, connected: client.connect() };
  }

  private async drop(): Promise<void> {
    if (this.current === null) return;
    const { session, client, connected } = this.current;
    this.current = null;
    await session.end(() => connected.finally(() => client.disconnect()));
  }
}
