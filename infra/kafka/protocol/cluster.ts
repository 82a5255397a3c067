import type { Cluster, Kafka } from "kafkajs";
import { errorOfCode, KAFKA_ERROR } from "./refusal.js";
import type { RawBroker } from "./request.js";

/** The object under kafkajs's producers and consumers: its metadata and its connections, logged in. */
export function createCluster(kafka: Kafka): Cluster {
  const key = Object.getOwnPropertySymbols(kafka).find(({ description }) =>
    description?.endsWith("createCluster"),
  );
  const create = Reflect.get(kafka, key as symbol) as (options: object) => Cluster;
  return create({ allowAutoTopicCreation: false, metadataMaxAge: 300_000 });
}

export async function leaderOf(cluster: Cluster, topic: string, partition: number): Promise<string> {
  await cluster.addTargetTopic(topic);
  const [leader = "-1"] = Object.keys(cluster.findLeaderForPartitions(topic, [partition]));
  if (leader === "-1") throw errorOfCode(KAFKA_ERROR.leaderNotAvailable, { topic });
  return leader;
}

export async function brokerOf(cluster: Cluster, nodeId: string): Promise<RawBroker> {
  return (await cluster.findBroker({ nodeId })) as unknown as RawBroker;
}

/** One that is connected already, if there is one. */
export function anyBroker(cluster: Cluster): Promise<RawBroker> {
  return Reflect.get(cluster, "brokerPool").findConnectedBroker();
}

export async function controllerOf(cluster: Cluster): Promise<RawBroker> {
  await cluster.refreshMetadata();
  return (await cluster.findControllerBroker()) as unknown as RawBroker;
}
