/// <reference path="./internals.d.ts" />
import type { Cluster, Kafka } from "kafkajs";
import errors from "kafkajs/src/protocol/error.js";

const LEADER_NOT_AVAILABLE = 5;

export interface Parser<T> {
  decode(bytes: Buffer): Promise<unknown>;
  parse(decoded: never): Promise<T>;
}

interface RawBroker {
  readonly connectionPool: { send<T>(exchange: { request: unknown; response: Parser<T> }): Promise<T> };
}

/** The object under kafkajs's producers and consumers: its metadata and its connections, logged in. */
export function createCluster(kafka: Kafka): Cluster {
  const key = Object.getOwnPropertySymbols(kafka).find(({ description }) =>
    description?.endsWith("createCluster"),
  );
  const create = Reflect.get(kafka, key as symbol) as (options: object) => Cluster;
  return create({ allowAutoTopicCreation: false, metadataMaxAge: 300_000 });
}

export function errorOfCode(code: number): Error {
  return errors.createErrorFromCode(code);
}

export async function leaderOf(cluster: Cluster, topic: string, partition: number): Promise<string> {
  await cluster.addTargetTopic(topic);
  const [leader = "-1"] = Object.keys(cluster.findLeaderForPartitions(topic, [partition]));
  if (leader === "-1") throw errorOfCode(LEADER_NOT_AVAILABLE);
  return leader;
}

export async function askBroker<T>(
  cluster: Cluster,
  nodeId: string,
  request: unknown,
  response: Parser<T>,
): Promise<T> {
  const broker = (await cluster.findBroker({ nodeId })) as unknown as RawBroker;
  return broker.connectionPool.send({ request, response });
}
