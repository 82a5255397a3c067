import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import { BasketflowError } from "../../schemas/errors.js";
import { groupOf, topicsOf } from "./names.js";
import { readJobSettings } from "./stored-state.js";

/** A new job would take the commits or records of a half-deleted one for its own, and pass over windows. */
export async function refuseLeftovers(kafka: KafkaClients, job: string, topic: string): Promise<void> {
  if ((await readJobSettings(kafka, job)) !== null) return;
  const leftovers = await findLeftovers(kafka, job, topic);
  // Another process may have started the job meanwhile.
  if (leftovers.length === 0 || (await readJobSettings(kafka, job)) !== null) return;
  throw new BasketflowError(
    "STREAM_CONFLICT",
    `An earlier job "${job}" has left ${leftovers.join(", ")}: delete what it left, or use another --job.`,
  );
}

async function findLeftovers({ admin }: KafkaClients, job: string, topic: string): Promise<string[]> {
  const { candidates, requests, counts, results } = topicsOf(job);
  const leftovers: string[] = [];
  for (const own of [candidates, requests, counts, results]) {
    if ((await admin.exists(own)) && (await admin.ranges(own)).some(({ end }) => end > 0))
      leftovers.push(`topic "${own}"`);
  }
  const group = groupOf(job, "worker");
  if ((await admin.exists(topic)) && (await admin.commits(group, topic)).some((commit) => commit !== null))
    leftovers.push(`consumer group "${group}"`);
  return leftovers;
}
