import type { Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";
import { groupOf, topicsOf } from "../topics/names.js";
import { readJobSettings } from "../topics/stored-state.js";

/** A new job would take the commits or records of a half-deleted one for its own, and pass over windows. */
export async function refuseLeftovers(ports: Ports, job: string, topic: string): Promise<void> {
  if ((await readJobSettings(ports, job)) !== null) return;
  const leftovers = await findLeftovers(ports, job, topic);
  // Another process may have started the job meanwhile.
  if (leftovers.length === 0 || (await readJobSettings(ports, job)) !== null) return;
  throw new BasketflowError(
    "STREAM_CONFLICT",
    `An earlier job "${job}" has left ${leftovers.join(", ")}: delete what it left, or use another --job.`,
  );
}

async function findLeftovers({ admin }: Ports, job: string, topic: string): Promise<string[]> {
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
