import type { Commit } from "../../infra/ports.js";
import { messageOf } from "../../schemas/errors.js";
import { groupOf, type Stage } from "../topics/names.js";
import type { IngestJob, Job } from "./job.js";
import { repeat } from "./waiting.js";

// Kafka forgets the commits of a group that has been empty for a week. Rows that have been trimmed cannot be read
// again, so a job on a user's topic keeps a copy of its commits among its notices.

/** The group's commit, or the copy if that is further on. */
export async function orSavedCommit(
  job: Job,
  role: Stage,
  partition: number,
  commit: Commit | null,
  signal: AbortSignal,
): Promise<Commit | null> {
  if (job.source === null) return commit;
  await job.notices.refresh(signal).catch(() => {});
  const saved = job.notices.commits.get(`${role}/${partition}`) ?? null;
  return saved !== null && saved.offset > (commit?.offset ?? -1) ? saved : commit;
}

/** Deletes the rows that no window needs any more, once the commits that say so are saved. */
export async function trimRows({ ports, name, notices, source, stored }: IngestJob): Promise<void> {
  const { admin, producer } = ports;
  const ofWorkers = await admin.commits(groupOf(name, "worker"), stored.topic);
  const isNew = (role: Stage, partition: number, commit: Commit | null): commit is Commit =>
    commit !== null && commit.offset > (notices.commits.get(`${role}/${partition}`)?.offset ?? 0);
  if (!ofWorkers.some((commit, partition) => isNew("worker", partition, commit))) return;
  const ofIngesters = await admin.commits(groupOf(name, "ingester"), source.topic);
  for (const [role, commits] of [
    ["ingester", ofIngesters],
    ["worker", ofWorkers],
  ] as const) {
    for (const [partition, commit] of commits.entries())
      if (isNew(role, partition, commit)) notices.post({ kind: "commit", role, partition, ...commit });
  }
  await producer.flush();
  if (notices.mayWrite)
    await admin.purge(
      stored.topic,
      ofWorkers.map((commit) => commit?.offset ?? 0),
    );
}

/** A refusal stops nothing, and is said once. */
export function keepTrimmingRows(job: IngestJob, signal: AbortSignal): Promise<void> {
  let said = "";
  return repeat(job.ports.clock, job.timing.trimRowsEveryMs, signal, () =>
    trimRows(job).catch((error) => {
      const message = `Topic "${job.stored.topic}" could not be trimmed: ${messageOf(error)}`;
      if (!signal.aborted && message !== said) job.ports.log.warn(message);
      said = message;
    }),
  );
}
