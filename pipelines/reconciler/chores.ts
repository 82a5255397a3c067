import { createCodec } from "../../infra/registry/codec.js";
import { messageOf } from "../../schemas/errors.js";
import { avroSchema, markerRecord, type RowRecord } from "../../schemas/wire/records.js";
import type { Job } from "../job/job.js";
import { groupOf } from "../job/names.js";
import { readWorkerCommits } from "../job/stored-state.js";
import { repeat } from "../job/waiting.js";
import { GraceClock } from "./grace-clock.js";
import type { ProposalBook } from "./proposal-book.js";

const LOOK_EVERY_MS = 250;
const PURGE_EVERY_MS = 5 * 60_000;
const LONGEST_GAP_MS = 1000;

/** A clock that all but stands still through a freeze or an outage, which must not pass for a quiet stream. */
export function watchedTime(): () => number {
  let [lookedAt, watched] = [performance.now(), 0];
  return () => {
    const now = performance.now();
    watched += Math.min(now - lookedAt, LONGEST_GAP_MS);
    lookedAt = now;
    return Math.round(watched);
  };
}

/** What the clock decides goes into the rows topic, so that a worker that reads it again does the same. */
export async function closeQuietWindows(job: Job, signal: AbortSignal): Promise<void> {
  const { kafka, name, settings } = job;
  const { topic } = job.stored;
  if (settings.grace === null) return;
  const codec = await createCodec<RowRecord>(kafka.connection, topic, avroSchema("row"));
  const clock = new GraceClock(settings, job.idleTimeoutMs);
  const watched = watchedTime();
  await repeat(LOOK_EVERY_MS, signal, async () => {
    const commits = await readWorkerCommits(kafka, name, topic);
    const seen = (await kafka.admin.ranges(topic)).map(({ end }, partition) => {
      return { end, closedUpTo: -Infinity, latestTime: -Infinity, ...commits[partition] };
    });
    const markers = Array.from(clock.decide(seen, watched()), ([partition, watermark]) => {
      return { partition, key: null, value: codec.encode(markerRecord(watermark, name)) };
    });
    await kafka.producer.send(topic, markers);
  });
}

/** The inner topics never expire, or a long pause would lose work. What is well behind the commits is deleted. */
export async function purgeInnerTopics(
  job: Job,
  signal: AbortSignal,
  everyMs: number = PURGE_EVERY_MS,
): Promise<void> {
  const { kafka, name, topics } = job;
  let due: [topic: string, offsets: number[]][] = [];
  await repeat(everyMs, signal, async () => {
    try {
      for (const [topic, offsets] of due) await kafka.admin.purge(topic, offsets);
      const [reconciler] = await kafka.admin.commits(groupOf(name, "reconciler"), topics.candidates);
      const workers = await readWorkerCommits(kafka, name, job.stored.topic);
      due = [
        [topics.candidates, [reconciler?.offset ?? 0]],
        [topics.requests, workers.map((commit) => commit?.requests ?? 0)],
        [topics.counts, (await kafka.admin.ranges(topics.counts)).map(({ end }) => end)],
      ];
    } catch (error) {
      if (!signal.aborted) kafka.log.warn(`The job's inner topics could not be trimmed: ${messageOf(error)}`);
    }
  });
}

export function watchProgress(
  { metrics, settings: { window } }: Job,
  book: ProposalBook,
  signal: AbortSignal,
): Promise<void> {
  signal.addEventListener("abort", () => metrics.windowsBehind.reset());
  return repeat(2 * LOOK_EVERY_MS, signal, async () => {
    const progress = book.progress();
    const finite = progress.filter(Number.isFinite);
    const furthest = Math.max(...progress);
    for (const [partition, upTo] of progress.entries()) {
      // A partition that has not begun, or not ended as another has, is behind by at least one.
      const steps =
        window.kind === "all" || !Number.isFinite(upTo) ? 0 : (Math.max(...finite) - upTo) / window.step;
      metrics.windowsBehind.set({ partition }, upTo < furthest ? Math.max(1, steps) : 0);
    }
  });
}
