import type { Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";
import { countSources } from "../ingest/count-sources.js";
import { readReconcilerCommit } from "../topics/stored-state.js";
import type { GroupStage } from "./group-stage.js";
import { isIngestJob, type Job } from "./job.js";
import { checkStream, type JobRequest } from "./job-request.js";
import { repeat } from "./waiting.js";

const WATCH_EVERY_MS = 2000;

/** Why the job cannot go on with the topic that now has its topic's name, or null if that is the same one. */
export async function findRemade(
  { admin }: Ports,
  topic: string,
  topicId: string | null,
): Promise<string | null> {
  if (topicId === null || ((await admin.topicId(topic)) ?? topicId) === topicId) return null;
  return `Topic "${topic}" was deleted and made anew, so what was read from it no longer applies: start a new job, under another --job.`;
}

/** Refuses rows that are no longer those that the job began on. */
export async function checkRows({
  ports,
  partitions,
  stored: { topic },
  topicId,
  source,
}: Job): Promise<void> {
  const remade =
    (await findRemade(ports, topic, topicId)) ??
    (source && (await findRemade(ports, source.topic, source.topicId)));
  if (remade !== null) throw new BasketflowError("STREAM_CONFLICT", remade);
  if ((await ports.admin.partitionCount(topic)) === partitions) return;
  throw new BasketflowError(
    "STREAM_CONFLICT",
    `Topic "${topic}" no longer has ${partitions} partitions, so a basket's rows may be in two: start a new job on a new topic.`,
  );
}

/** Keeps an eye on the job's input for what would make its answers wrong, and for partitions that it gains. */
export function watchRows(
  job: Job,
  request: JobRequest,
  stages: readonly GroupStage[],
  signal: AbortSignal,
): Promise<void> {
  const { ports, settings, partitions } = job;
  let isReplayed = false;
  let sources = job.source?.startOffsets.length ?? 0;
  return repeat(ports.clock, WATCH_EVERY_MS, signal, async () => {
    await checkRows(job);
    job.logEnds.splice(0, partitions, ...(await ports.admin.ends(job.stored.topic)));
    if (!isIngestJob(job)) {
      if (!isReplayed) isReplayed = (await checkStream(ports, request, settings)) !== null;
      return;
    }
    const count = await countSources(job);
    if (count > sources) stages.find(({ role }) => role === "ingester")?.rebalance();
    sources = count;
  });
}

/** A process that holds no partition learns of the end from the reconciler's commit. */
export async function untilJobEnds(
  job: Job,
  stages: readonly GroupStage[],
  signal: AbortSignal,
): Promise<void> {
  for (;;) {
    const states = stages.map((stage) => stage.isAtEnd());
    // An ingester that has ended says nothing of the windows.
    const isStandingBy = states.every(
      (state, at) => state === null || (state && stages[at].role === "ingester"),
    );
    // A rebalance can refuse the last commit, and the job would then look unfinished for good.
    const isDone = !isStandingBy && !states.includes(false);
    if (isDone && (await Promise.all(stages.map((stage) => stage.save()))).every(Boolean)) return;
    if (isStandingBy && (await readReconcilerCommit(job.ports, job.name))?.finishedUpTo === Infinity) return;
    await job.ports.clock.sleep(isStandingBy ? 250 : 20, signal);
  }
}
