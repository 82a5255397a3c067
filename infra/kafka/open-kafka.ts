import type { ConnectionOptions } from "../../schemas/options/connection.js";
import { resolveConnection } from "../connection.js";
import type { Log } from "../monitoring/log.js";
import type { Ports } from "../ports.js";
import { registryCodecs } from "../registry/codec.js";
import { systemClock } from "../system-clock.js";
import { Admin } from "./admin.js";
import { checkReachable } from "./explain-error.js";
import { overlookLeaderlessTopics } from "./leaderless-topics.js";
import type { KafkaAccess } from "./link.js";
import { LogReader } from "./log-reader.js";
import { Membership } from "./membership.js";
import { Reachability } from "./network/reachability.js";
import { Producer } from "./producer.js";

/** The ports, on Kafka. Each client connects when it is first used. */
export interface KafkaClients extends KafkaAccess, Ports {
  readonly admin: Admin;
  readonly producer: Producer;
  readonly reader: LogReader;
  /** False while the brokers are silent, or a call of any client has been failing for some seconds. */
  isReachable(): boolean;
  close(): Promise<void>;
}

/** Fails within seconds if no broker answers. After that, an outage of up to `patienceMs` is ridden out. */
export async function openKafka(
  options: ConnectionOptions,
  log: Log,
  patienceMs: number,
): Promise<KafkaClients> {
  const connection = await resolveConnection(options);
  overlookLeaderlessTopics();
  await checkReachable(connection);
  const reachability = new Reachability(connection, log);
  const access = { connection, log, patienceMs, reachability };
  const clients = { admin: new Admin(access), producer: new Producer(access), reader: new LogReader(access) };
  const closing = new AbortController();
  return {
    ...access,
    ...clients,
    join: (group) => new Membership(access, group),
    clock: systemClock,
    codecs: registryCodecs(access, closing.signal),
    isReachable: () => reachability.isReachable(),
    async close(): Promise<void> {
      closing.abort();
      reachability.close();
      await Promise.all(Object.values(clients).map((client) => client.close()));
    },
  };
}
