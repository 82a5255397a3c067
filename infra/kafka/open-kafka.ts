import type { ConnectionOptions } from "../../schemas/options/connection.js";
import { resolveConnection } from "../connection.js";
import type { Log } from "../monitoring/log.js";
import type { Ports } from "../ports.js";
import { createCodec, createDecoder } from "../registry/codec.js";
import { systemClock } from "../system-clock.js";
import { Admin } from "./admin.js";
import { checkReachable } from "./explain-error.js";
import { overlookLeaderlessTopics } from "./leaderless-topics.js";
import type { KafkaAccess } from "./link.js";
import { LogReader } from "./log-reader.js";
import { Membership } from "./membership.js";
import { Producer } from "./producer.js";

/** The ports, on Kafka. Each client connects when it is first used. */
export interface KafkaClients extends KafkaAccess, Ports {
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
    join: (group) => new Membership(access, group),
    clock: systemClock,
    codecs: {
      usesRegistry: connection.registry !== null,
      encoder: (topic, schema) => createCodec(connection, topic, schema),
      decoder: (schema) => createDecoder(connection, schema),
    },
    close: async () => void (await Promise.all(Object.values(clients).map((client) => client.close()))),
  };
}
