import type { ConnectionOptions } from "../../schemas/options/connection.js";
import { resolveConnection } from "../connection.js";
import type { Log } from "../monitoring/log.js";
import { Admin } from "./admin.js";
import { checkReachable } from "./explain-error.js";
import { overlookLeaderlessTopics } from "./leaderless-topics.js";
import type { KafkaAccess } from "./link.js";
import { LogReader } from "./log-reader.js";
import { Producer } from "./producer.js";

/** All that the pipelines know of Kafka. Each client connects when it is first used. */
export interface KafkaClients extends KafkaAccess {
  readonly admin: Admin;
  readonly producer: Producer;
  readonly reader: LogReader;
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
  const access = { connection, log, patienceMs };
  const clients = { admin: new Admin(access), producer: new Producer(access), reader: new LogReader(access) };
  return {
    ...access,
    ...clients,
    close: async () => void (await Promise.all(Object.values(clients).map((client) => client.close()))),
  };
}
