/// <reference path="./internals.d.ts" />
import type { Cluster } from "kafkajs";
import Encoder from "kafkajs/src/protocol/encoder.js";
import produceResponse from "kafkajs/src/protocol/requests/produce/v7/response.js";
import { askBroker, leaderOf } from "./cluster.js";

export interface PartitionBatch {
  readonly topic: string;
  readonly partition: number;
  readonly batch: Buffer;
}

const ALL_REPLICAS = -1;
const REPLICATION_TIMEOUT_MS = 20_000;

/** Resolves when every replica has every batch. If it fails, any of them may have been written. */
export async function appendBatches(cluster: Cluster, batches: readonly PartitionBatch[]): Promise<void> {
  const byLeader = new Map<string, PartitionBatch[]>();
  for (const batch of batches) {
    const leader = await leaderOf(cluster, batch.topic, batch.partition);
    const own = byLeader.get(leader) ?? [];
    own.push(batch);
    byLeader.set(leader, own);
  }
  const writes = Array.from(byLeader, ([leader, own]) =>
    askBroker(cluster, leader, produceRequest(own), produceResponse),
  );
  // No write may still be on its way when the next try begins.
  await Promise.allSettled(writes);
  await Promise.all(writes);
}

/** Version 7 of Kafka's Produce request. */
function produceRequest(batches: readonly PartitionBatch[]): object {
  const topics = new Set(batches.map(({ topic }) => topic));
  const body = new Encoder().writeString(null).writeInt16(ALL_REPLICAS).writeInt32(REPLICATION_TIMEOUT_MS);
  body.writeInt32(topics.size);
  for (const name of topics) {
    const own = batches.filter(({ topic }) => topic === name);
    body.writeString(name).writeInt32(own.length);
    for (const { partition, batch } of own) body.writeInt32(partition).writeBytes(batch);
  }
  return { apiKey: 0, apiVersion: 7, apiName: "Produce", encode: async () => body };
}
