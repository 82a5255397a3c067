import type { Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";
import { isIngested } from "../../schemas/options/job-settings.js";
import { groupOf, rowsOf, type Stage, topicsOf } from "../topics/names.js";
import { readJobSettings } from "../topics/stored-state.js";
import type { JobRequest } from "./job-request.js";

/** A new job would take the commits or records of a half-deleted one for its own, and pass over windows. */
export async function refuseLeftovers(ports: Ports, request: JobRequest): Promise<void> {
  const { job } = request;
  if ((await readJobSettings(ports, job)) !== null) return;
  const leftovers = await findLeftovers(ports, request);
  // Another process may have started the job meanwhile.
  if (leftovers.length === 0 || (await readJobSettings(ports, job)) !== null) return;
  throw new BasketflowError(
    "STREAM_CONFLICT",
    `An earlier job "${job}" has left ${leftovers.join(", ")}: finish with \`basketflow jobs delete ${job}\`, or use another --job.`,
  );
}

async function findLeftovers({ admin }: Ports, { job, topic, options }: JobRequest): Promise<string[]> {
  const { candidates, requests, counts, results, early } = topicsOf(job);
  const asked = options.emitEvery === undefined ? [] : [early];
  const rows = isIngested(options) && topic !== rowsOf(job) ? [rowsOf(job)] : [];
  const topics = [candidates, requests, counts, results, ...asked, ...rows].map(async (own) => {
    const isUsed = (await admin.exists(own)) && (await admin.ranges(own)).some(({ end }) => end > 0);
    return isUsed ? `topic "${own}"` : [];
  });
  const readers = rows.length === 0 ? { worker: topic } : { ingester: topic, worker: rows[0] };
  const groups = Object.entries(readers).map(async ([stage, read]) => {
    const group = groupOf(job, stage as Stage);
    const isUsed =
      (await admin.exists(read)) && (await admin.commits(group, read)).some((commit) => commit !== null);
    return isUsed ? `consumer group "${group}"` : [];
  });
  return (await Promise.all([...topics, ...groups])).flat();
}
