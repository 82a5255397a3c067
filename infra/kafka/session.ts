import { randomInt } from "node:crypto";
import type { Socket } from "node:net";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { ISocketFactory, Kafka } from "kafkajs";
import type { Connection } from "../connection.js";
import type { Log } from "../monitoring/log.js";
import { createKafka } from "./client.js";
import { requestInFlight } from "./kafkajs-fixes.js";
import { giveUp } from "./network/line.js";
import type { Reachability } from "./network/reachability.js";

/** What every client of one run shares. */
export interface KafkaAccess {
  readonly connection: Connection;
  readonly log: Log;
  /** How long an outage may last before it is a failure. */
  readonly patienceMs: number;
  readonly reachability: Reachability;
}

const FAREWELL_MS = 2000;

/** One kafkajs client's time on the network. kafkajs's retries cannot be cancelled, so its sockets are taken away. */
export class Session {
  readonly kafka: Kafka;
  private readonly sockets: Set<Socket> = new Set();
  private isOver: boolean = false;

  constructor({ connection, log, reachability }: KafkaAccess, retries: number) {
    const clientId = `basketflow-${hostname()}-${process.pid}`;
    const retry = { retries, initialRetryTime: 25, maxRetryTime: 250, restartOnFailure: async () => false };
    // kafkajs always begins with the first address, which may be the one that is down.
    const first = randomInt(connection.brokers.length);
    const brokers = [...connection.brokers.slice(first), ...connection.brokers.slice(0, first)];
    const socketFactory: ISocketFactory = (target) => {
      if (this.isOver) throw new Error("The client is closed");
      const socket = reachability.dial(target);
      this.sockets.add(socket);
      return socket.once("close", () => this.sockets.delete(socket));
    };
    // `reachability` times the requests. kafkajs would wake ten times a second, and keep a dead connection.
    const config = { clientId, retry, socketFactory, enforceRequestTimeout: false };
    this.kafka = createKafka(
      { ...connection, brokers },
      { config, onLog: (_, message) => log.debug(message) },
    );
  }

  /** Whether it waits for a group's other members, which may take a minute. */
  isJoining(): boolean {
    return [...this.sockets].some((socket) => /^(Join|Sync)Group$/.test(requestInFlight(socket) ?? ""));
  }

  /** Lets the client disconnect, without waiting long on a broker that has gone silent. */
  async end(disconnect: () => Promise<unknown>): Promise<void> {
    await Promise.race([disconnect().catch(() => {}), sleep(FAREWELL_MS, null, { ref: false })]);
    this.isOver = true;
    for (const socket of this.sockets) if (!socket.writableEnded) giveUp(socket);
  }
}
