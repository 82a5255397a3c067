import type { Codec, WallClock } from "../../infra/ports.js";
import { SIGNATURE } from "../../infra/registry/codec.js";
import { ingestSettingsOf } from "../../schemas/options/job-settings.js";
import { avroSchema, markerRecord, type RowRecord } from "../../schemas/wire/records.js";
import type { Job } from "../job/job.js";
import { repeat } from "../job/waiting.js";
import { Ending } from "../topics/ending.js";
import { RowPacker } from "../topics/row-packer.js";
import { markTag } from "../topics/source-tags.js";
import { GraceClock } from "./grace-clock.js";
import { type PartitionProgress, progressWatch } from "./progress.js";

const LOOK_EVERY_MS = 250;
const IDLE_LOOK_EVERY_MS = 900;
const IDLE_AFTER_MS = 3000;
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
  const { ports, settings, stored } = job;
  // Every partition of a topic whose end is known will get there.
  if (settings.grace === null || job.timing.idleTimeoutMs === Infinity || stored.stop?.offsets !== undefined)
    return;
  const codec = await ports.codecs.encoder<RowRecord>(stored.topic, avroSchema("row"));
  const packer = new RowPacker(codec.header, job.partitions, "none");
  const grace = new GraceClock(ingestSettingsOf(settings), job.timing.idleTimeoutMs);
  const watched = watchedTime(ports.clock);
  const look = progressWatch(job);
  let [seen, changedAt]: [PartitionProgress[], number] = [[], 0];
  const isIdle = (): boolean => watched() - changedAt > job.timing.idleTimeoutMs + IDLE_AFTER_MS;
  await repeat(
    ports.clock,
    () => (isIdle() ? IDLE_LOOK_EVERY_MS : LOOK_EVERY_MS),
    signal,
    async () => {
      const before = seen;
      seen = await look();
      if (seen !== before) changedAt = watched();
      const due = grace.decide(seen, watched());
      if (job.source === null) return sendMarkers(job, codec, due);
      // It speaks for a partition of the user's topic, whose ingester has written all that it has read.
      for (const [partition, watermark] of due) {
        const tag = markTag({ partition, offset: seen[partition].position ?? 0, partitions: seen.length });
        packer.addMarker(codec.encode(markerRecord(watermark)), tag);
      }
      for (const request of (await packer.take(ports.clock.epochMs())).requests)
        await ports.producer.sendPacked(stored.topic, request);
    },
  );
}

/** Ends a topic of rows, for this job alone, once the time of its --stop-at has come. */
export async function endAtStop(job: Job, signal: AbortSignal): Promise<void> {
  const { ports, stored, partitions } = job;
  const ending = new Ending(stored.stop, 0);
  if (ending.time === Infinity) return;
  while (!ending.isOverAt(ports.clock.epochMs())) await ports.clock.sleep(LONGEST_GAP_MS, signal);
  const codec = await ports.codecs.encoder<RowRecord>(stored.topic, avroSchema("row"));
  await sendMarkers(
    job,
    codec,
    new Map(Array.from({ length: partitions }, (_, partition) => [partition, Infinity])),
  );
}

function sendMarkers(
  { ports, name, stored }: Job,
  codec: Codec<RowRecord>,
  watermarks: ReadonlyMap<number, number>,
): Promise<void> {
  const markers = Array.from(watermarks, ([partition, watermark]) => {
    return { partition, key: null, value: codec.encode(markerRecord(watermark, name)), tag: SIGNATURE };
  });
  return ports.producer.send(stored.topic, markers);
}
