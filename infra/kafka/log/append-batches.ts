import type { Cluster } from "kafkajs";
import { brokerOf, leaderOf } from "../protocol/cluster.js";
import { type PartitionBatch, produceRequest } from "../protocol/produce.js";
import { about } from "../protocol/refusal.js";
import { ask } from "../protocol/request.js";

/** Resolves when every replica has every batch. If it fails, any of them may have been written. */
export async function appendBatches(cluster: Cluster, batches: readonly PartitionBatch[]): Promise<void> {
  const byLeader = new Map<string, PartitionBatch[]>();
  for (const batch of batches) {
    const { topic, partition } = batch;
    const leader = await about({ topic, right: "Write" }, leaderOf(cluster, topic, partition));
    const own = byLeader.get(leader) ?? [];
    own.push(batch);
    byLeader.set(leader, own);
  }
  const writes = Array.from(byLeader, async ([leader, own]) => {
    const [refusal] = await ask(await brokerOf(cluster, leader), produceRequest(own));
    if (refusal !== undefined) throw refusal;
  });
  // No write may still be on its way when the next try begins.
  await Promise.allSettled(writes);
  await Promise.all(writes);
}
