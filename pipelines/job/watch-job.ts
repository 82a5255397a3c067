import type { Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";
import { readReconcilerCommit } from "../topics/stored-state.js";
import type { GroupStage } from "./group-stage.js";
import type { Job } from "./job.js";
import { checkStream, type JobRequest } from "./settle-job.js";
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
export async function checkRows({ ports, partitions, stored: { topic }, topicId }: Job): Promise<void> {
  const remade = await findRemade(ports, topic, topicId);
  if (remade !== null) throw new BasketflowError("STREAM_CONFLICT", remade);
  if ((await ports.admin.partitionCount(topic)) === partitions) return;
  throw new BasketflowError(
    "STREAM_CONFLICT",
    `Topic "${topic}" no longer has ${partitions} partitions, so a basket's rows may be in two: start a new job on a new topic.`,
  );
}

/** Keeps an eye on the rows topic for what would make the job's answers wrong. */
export function watchRows(job: Job, request: JobRequest, signal: AbortSignal): Promise<void> {
  const { ports, settings, partitions } = job;
  let _isReplayed = false;
  return repeat(ports.clock, WATCH_EVERY_MS, signal, async () => {
    await checkRows(job);
    job.logEnds.splice(0, partitions, ...(await ports.admin.ranges(job.stored.topic)).map(({ end }) => end));
    _isReplayed ||= (await checkStream(ports, request, settings)) !== null;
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
