import type { WallClock } from "../../infra/ports.js";
import { SIGNATURE } from "../../infra/registry/codec.js";
import { avroSchema, markerRecord, type RowRecord } from "../../schemas/wire/records.js";
import type { Job } from "../job/job.js";
import { repeat } from "../job/waiting.js";
import { readWorkerCommits } from "../topics/stored-state.js";
import { GraceClock } from "./grace-clock.js";

const LOOK_EVERY_MS = 250;
const LONGEST_GAP_MS = 1000;

/** A clock that all but stands still through a freeze or an outage, which must not pass for a quiet stream. */
export function watchedTime(clock: Pick<WallClock, "now">): () => number {
  let [lookedAt, watched] = [clock.now(), 0];
  return () => {
    const now = clock.now();
    watched += Math.min(now - lookedAt, LONGEST_GAP_MS);
    lookedAt = now;
    return Math.round(watched);
  };
}

/** What the clock decides goes into the rows topic, so that a worker that reads it again does the same. */
export async function closeQuietWindows(job: Job, signal: AbortSignal): Promise<void> {
  const { ports, name, settings } = job;
  const { topic } = job.stored;
  if (settings.grace === null || job.timing.idleTimeoutMs === Infinity) return;
  const codec = await ports.codecs.encoder<RowRecord>(topic, avroSchema("row"));
  const grace = new GraceClock(settings, job.timing.idleTimeoutMs);
  const watched = watchedTime(ports.clock);
  await repeat(ports.clock, LOOK_EVERY_MS, signal, async () => {
    const commits = await readWorkerCommits(ports, name, topic);
    const seen = (await ports.admin.ranges(topic)).map(({ end }, partition) => {
      return { end, closedUpTo: -Infinity, latestTime: -Infinity, ...commits[partition] };
    });
    const markers = Array.from(grace.decide(seen, watched()), ([partition, watermark]) => {
      return { partition, key: null, value: codec.encode(markerRecord(watermark, name)), tag: SIGNATURE };
    });
    await ports.producer.send(topic, markers);
  });
}
