import type { Socket } from "node:net";
import type { Cluster, ISocketFactory } from "kafkajs";
import type { Connection } from "../../connection.js";
import { createKafka } from "../client.js";
import { anyBroker, createCluster } from "../protocol/cluster.js";
import { LONG_SILENCE_SECONDS } from "./broker-watch.js";
import { giveUp } from "./line.js";

interface Probe {
  readonly cluster: Cluster;
  readonly sockets: Socket[];
}

/** Asks one broker for a sign of life. The answer is not read: whoever listens to the sockets hears it. */
export class Pulse {
  /** The probe that was last answered, kept so that an idle process does not log in again and again. */
  private spare: Probe | null = null;
  private readonly probes: Set<Probe> = new Set();

  /** `connection` names that one broker. */
  constructor(
    private readonly connection: Connection,
    private readonly dial: ISocketFactory,
  ) {}

  /** An unanswered probe stays open, as the broker may be slow. The next is new, as that one may be dead. */
  async take(): Promise<void> {
    const probe = this.spare ?? this.open();
    this.spare = null;
    const deadline = setTimeout(() => this.end(probe), LONG_SILENCE_SECONDS * 1000).unref();
    try {
      await probe.cluster.connect();
      await (await anyBroker(probe.cluster)).apiVersions();
      if (this.spare === null) this.spare = probe;
      else this.end(probe);
    } catch {
      this.end(probe);
    } finally {
      clearTimeout(deadline);
    }
  }

  close(): void {
    for (const probe of this.probes) this.end(probe);
  }

  private open(): Probe {
    const sockets: Socket[] = [];
    const socketFactory: ISocketFactory = (target) => {
      const socket = this.dial(target).unref();
      sockets.push(socket);
      return socket;
    };
    const config = { socketFactory, retry: { retries: 0 }, enforceRequestTimeout: false };
    const probe = { cluster: createCluster(createKafka(this.connection, { config })), sockets };
    this.probes.add(probe);
    return probe;
  }

  private end(probe: Probe): void {
    this.probes.delete(probe);
    for (const socket of probe.sockets) giveUp(socket);
  }
}
