import type { Cluster } from "kafkajs";
import { brokerOf, leaderOf } from "../protocol/cluster.js";
import { type PartitionBatch, produceRequest } from "../protocol/produce.js";
import { about } from "../protocol/refusal.js";
import { ask } from "../protocol/request.js";

/** Takes out each batch once every replica has it. If it fails, those that are left may have been written too. */
export async function appendBatches(cluster: Cluster, batches: Set<PartitionBatch>): Promise<void> {
  const byLeader = new Map<string, PartitionBatch[]>();
  for (const batch of batches) {
    const { topic, partition } = batch;
    const leader = await about({ topic, right: "Write" }, leaderOf(cluster, topic, partition));
    const own = byLeader.get(leader) ?? [];
    own.push(batch);
    byLeader.set(leader, own);
  }
  const writes = Array.from(byLeader, async ([leader, own]) => {
    const outcomes = await ask(await brokerOf(cluster, leader), produceRequest(own));
    for (const batch of own) {
      const outcome = outcomes.find(
        ({ topic, partition }) => topic === batch.topic && partition === batch.partition,
      );
      if (outcome?.refusal === null) batches.delete(batch);
    }
    if (own.some((batch) => batches.has(batch)))
      throw (
        outcomes.find(({ refusal }) => refusal !== null)?.refusal ??
        new Error("its answer left a partition out")
      );
  });
  // No write may still be on its way when the next try begins.
  await Promise.allSettled(writes);
  await Promise.all(writes);
}
