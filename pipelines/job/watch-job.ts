import { BasketflowError } from "../../schemas/errors.js";
import { readReconcilerCommit, readWorkerCommits } from "../topics/stored-state.js";
import type { GroupStage } from "./group-stage.js";
import type { Job } from "./job.js";
import { checkStream, type JobRequest } from "./settle-job.js";
import { repeat } from "./waiting.js";

const WATCH_EVERY_MS = 2000;
const HINT_AFTER_MS = 20_000;

/** Keeps an eye on the rows topic for what would make the job's answers wrong, or keep them from coming. */
export function watchRows(job: Job, request: JobRequest, signal: AbortSignal): Promise<void> {
  const { ports, settings, partitions } = job;
  const { topic } = job.stored;
  let isReplayed = false;
  let hintAt =
    settings.window.kind !== "all" && settings.grace === null ? ports.clock.now() + HINT_AFTER_MS : Infinity;
  return repeat(ports.clock, WATCH_EVERY_MS, signal, async () => {
    if ((await ports.admin.partitionCount(topic)) !== partitions) {
      throw new BasketflowError(
        "STREAM_CONFLICT",
        `Topic "${topic}" no longer has ${partitions} partitions, so a basket's rows may be in two: start a new job on a new topic.`,
      );
    }
    job.logEnds.splice(0, partitions, ...(await ports.admin.ranges(topic)).map(({ end }) => end));
    isReplayed ||= (await checkStream(ports, { ...request, settings })) !== null;
    if (isReplayed || ports.clock.now() < hintAt || job.logEnds.every((end) => end === 0)) return;
    hintAt = Infinity;
    if (
      (await readWorkerCommits(ports, job.name, topic)).every((commit) => commit?.closedUpTo === -Infinity)
    ) {
      ports.log.warn(
        `Topic "${topic}" has rows but no watermark, so no window closes: start a job with --grace.`,
      );
    }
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
    const isStandingBy = states.every((state) => state === null);
    // A rebalance can refuse the last commit, and the job would then look unfinished for good.
    const isDone = !isStandingBy && !states.includes(false);
    if (isDone && (await Promise.all(stages.map((stage) => stage.save()))).every(Boolean)) return;
    if (isStandingBy && (await readReconcilerCommit(job.ports, job.name))?.finishedUpTo === Infinity) return;
    await job.ports.clock.sleep(isStandingBy ? 250 : 20, signal);
  }
}
