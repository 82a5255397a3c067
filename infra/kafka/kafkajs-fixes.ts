/// <reference path="./kafkajs-internals.d.ts" />
import type { Socket } from "node:net";
import kafkajs, { type Cluster } from "kafkajs";
import SaslAuthenticator from "kafkajs/src/broker/saslAuthenticator/index.js";
import BrokerPool from "kafkajs/src/cluster/brokerPool.js";
import ConsumerGroup from "kafkajs/src/consumer/consumerGroup.js";
import Connection from "kafkajs/src/network/connection.js";
import RequestQueue from "kafkajs/src/network/requestQueue/index.js";
import { messageOf } from "../../schemas/errors.js";
import { gatherAnswersInPlace } from "./network/gather-answers.js";

const connectionOf = new WeakMap<Socket, Connection>();

/** The name of the oldest request that is unanswered on a socket, which is the one that the broker is at. */
export function requestInFlight(socket: Socket): string | null {
  const [oldest] = connectionOf.get(socket)?.requestQueue.inflight.values() ?? [];
  return oldest?.entry.apiName ?? null;
}

/** With nothing queued, kafkajs re-arms a timer with a negative delay for ever: it spins, and Node 22 warns. */
function letIdleConnectionsSleep(): void {
  const schedule = RequestQueue.prototype.scheduleCheckPendingRequests;
  RequestQueue.prototype.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length > 0) schedule.call(this);
  };
}

function failRequests(connection: Connection): void {
  connection.rejectRequests(
    new kafkajs.KafkaJSConnectionError("Closed connection", { broker: connection.broker }),
  );
}

/** kafkajs goes by a status of its own, and so may wait for ever on a socket that was closed with no error. */
function seeClosedSockets(): void {
  const isConnected = Connection.prototype.isConnected;
  Connection.prototype.isConnected = function (this: Connection): boolean {
    return isConnected.call(this) && this.socket?.writable === true;
  };
}

/**
 * kafkajs reconnects with the half-read response of the last socket still buffered, which garbles every
 * later one, and leaves its requests unanswered. It also opens a socket for each overlapping call, and closes only
 * the last.
 */
function reconnectCleanly(): void {
  const connect = Connection.prototype.connect;
  const attempts = new WeakMap<Connection, Promise<boolean>>();
  Connection.prototype.connect = async function (this: Connection): Promise<boolean> {
    if (this.isConnected()) return true;
    let attempt = attempts.get(this);
    if (attempt === undefined) {
      this.socket?.destroy();
      failRequests(this);
      this.chunks = [];
      this.bytesBuffered = 0;
      this.bytesNeeded = Int32Array.BYTES_PER_ELEMENT;
      attempt = connect.call(this).finally(() => attempts.delete(this));
      attempts.set(this, attempt);
      const { socket } = this;
      if (socket) connectionOf.set(socket, this);
      socket?.once("close", () => this.socket === socket && failRequests(this));
    }
    return attempt;
  };
}

/**
 * kafkajs takes a connection lost during login for a wrong password, which it never retries. It also keeps a
 * connection whose login failed half way, on which the broker refuses to begin another.
 */
function retryInterruptedLogins(): void {
  const authenticate = SaslAuthenticator.prototype.authenticate;
  SaslAuthenticator.prototype.authenticate = async function (this: SaslAuthenticator): Promise<void> {
    try {
      await authenticate.call(this);
    } catch (error) {
      await this.connection.disconnect();
      const lost = /authentication failed: ((Closed connection|Connection error|Not connected).*)/.exec(
        messageOf(error),
      );
      if (lost === null) throw error;
      throw new kafkajs.KafkaJSConnectionError(lost[1], { broker: this.connection.broker });
    }
  };
}

/**
 * To ask any broker, kafkajs gives up at the first that is down, yet swallows the errors of those that are up.
 * A lost connection or a denied group then comes out as a missing coordinator, which stops a consumer for good.
 */
function tryEveryBroker(): void {
  const withBroker = BrokerPool.prototype.withBroker;
  BrokerPool.prototype.withBroker = async function (
    this: BrokerPool,
    ask: Parameters<typeof withBroker>[0],
  ): Promise<unknown> {
    const nodeIds = this.getNodeIds();
    if (nodeIds.length === 0) return withBroker.call(this, ask);
    const first = Math.floor(Math.random() * nodeIds.length);
    let failure: unknown;
    for (const nodeId of [...nodeIds.slice(first), ...nodeIds.slice(0, first)]) {
      try {
        return await ask({ nodeId, broker: await this.findBroker({ nodeId }) });
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  };
}

/** A member that was dropped, and then loses its connection while it joins again, stops heartbeating for good. */
function finishInterruptedJoins(): void {
  const heartbeat = ConsumerGroup.prototype.heartbeat;
  ConsumerGroup.prototype.heartbeat = async function (
    this: ConsumerGroup,
    options: Parameters<typeof heartbeat>[0],
  ): Promise<void> {
    if (this.memberId !== null) return heartbeat.call(this, options);
    throw Object.assign(new Error("The group has dropped this member"), { type: "UNKNOWN_MEMBER_ID" });
  };
}

const rests = new WeakMap<Cluster, () => Promise<void>>();

/** The consumer that has this cluster fetches nothing, and only calls `rest` between its heartbeats. */
export function restInsteadOfFetching(cluster: Cluster, rest: () => Promise<void>): void {
  rests.set(cluster, rest);
}

/** A consumer that is paused still looks up its offsets, and can be woken only by polling. */
function letConsumersRest(): void {
  const fetch = ConsumerGroup.prototype.fetch;
  ConsumerGroup.prototype.fetch = async function (this: ConsumerGroup, nodeId: string): Promise<unknown[]> {
    const rest = rests.get(this.cluster);
    if (rest === undefined) return fetch.call(this, nodeId);
    await rest();
    return [];
  };
}

let installed = false;

/** Mends kafkajs as it runs: a patch made at install time would not reach those who install this package. */
export function installKafkajsFixes(): void {
  if (installed) return;
  installed = true;
  letIdleConnectionsSleep();
  seeClosedSockets();
  reconnectCleanly();
  retryInterruptedLogins();
  tryEveryBroker();
  finishInterruptedJoins();
  letConsumersRest();
  gatherAnswersInPlace();
}
