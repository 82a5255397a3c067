import type { Origins, RowEvent } from "../../operators/messages.js";
import type { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import { messageOf } from "../../schemas/errors.js";
import type { RowsSeen } from "../feed/inspector.js";
import type { Job } from "../job/job.js";
import { MessageJoiner } from "./message-parts.js";
import { encodeSnapshot, eventsOfSnapshot, headOfSnapshot, type Kept } from "./snapshot-bytes.js";

/** What one partition gained from the offset `from` of its rows up to `to`. */
interface Snapshot {
  readonly from: number;
  readonly to: number;
  readonly payload: Buffer;
}

/** Among all partitions. They take about 40 bytes each until they are written. */
const MOST_UNSAVED_ROWS = 2_000_000;

/** Null for a job that has none. */
export async function openSnapshots(
  job: Job,
  partition: number,
  signal: AbortSignal,
): Promise<Snapshots | null> {
  const { exchange, ports, stored, topics } = job;
  if (stored.snapshotsFrom === undefined || !(await ports.admin.isVisible(topics.snapshots))) return null;
  const { start, end } = (await ports.admin.ranges(topics.snapshots))[partition];
  const place = {
    topic: topics.snapshots,
    partition,
    offset: Math.max(start, stored.snapshotsFrom[partition]),
  };
  const joiner = new MessageJoiner();
  // Workers that were replaced may have written others, from the same offsets to other ones.
  const reaching = new Map<number, Snapshot | null>([[stored.startOffsets[partition], null]]);
  let furthest = stored.startOffsets[partition];
  for await (const records of ports.reader.between(place, end, signal)) {
    for (const { subject, upTo: to, payload } of exchange.channel.join(place, records, joiner)) {
      if (!reaching.has(Number(subject)) || reaching.has(to)) continue;
      reaching.set(to, { from: Number(subject), to, payload });
      furthest = Math.max(furthest, to);
    }
  }
  const chain: Snapshot[] = [];
  for (let last = reaching.get(furthest); last; last = reaching.get(last.from)) chain.push(last);
  return new Snapshots(job, partition, chain, furthest);
}

/**
 * The baskets of an `all` or cumulative window are all needed for good. Each snapshot holds what a partition has
 * gained since the last, so that nothing is written twice, and together they stand in for its rows.
 */
export class Snapshots {
  /** What the last of those that were found says of the rows. */
  readonly seen: RowsSeen | null;
  /** The offset before which no row is needed any more. */
  savedUpTo: number;
  private sentUpTo: number;
  private keptUpTo: number;
  private kept: Kept[] = [];
  private keptRows: number = 0;
  private dueAt: number = Infinity;
  private isOver: boolean = false;

  /** `found` has the latest first. */
  constructor(
    private readonly job: Job,
    private readonly partition: number,
    private readonly found: Snapshot[],
    readonly readFrom: number,
  ) {
    this.seen =
      found.length === 0 ? null : headOfSnapshot(found[0].payload, `topic "${job.topics.snapshots}"`);
    this.savedUpTo = this.sentUpTo = this.keptUpTo = readFrom;
  }

  /** The events up to `readFrom`, a snapshot at a time. Each is let go of once it has been given. */
  *restore(vocabulary: RecyclingVocabulary): Generator<Iterable<RowEvent>> {
    for (let next = this.found.pop(); next !== undefined; next = this.found.pop())
      yield eventsOfSnapshot(next.payload, vocabulary, next.to);
  }

  /** Takes all that was read up to `offset`. */
  add(events: readonly RowEvent[], offset: number): void {
    const { ports, settings, source, timing } = this.job;
    // With the end of the input, the last window is about to be published, and then no row is needed.
    if (events.some((event) => event.kind === "watermark" && event.time === Infinity && source === null))
      this.stop();
    if (this.isOver || offset === this.keptUpTo) return;
    const isTimed = settings.window.kind !== "all" || settings.sessionGap !== null;
    for (const event of events) {
      if (event.kind === "watermark") this.kept.push(event);
      else {
        const { kind, starts, items, baskets, keys, times, origins } = event;
        const { offsets, timestamps } = origins as Origins;
        const stamps = settings.maxAhead < Infinity && source === null ? timestamps : null;
        const columns = { times: isTimed ? times : null, offsets, timestamps: stamps };
        this.kept.push({ kind, starts, items, baskets, keys, source: event.source, ...columns });
        this.keptRows += baskets.length;
      }
    }
    this.keptUpTo = offset;
    this.dueAt = Math.min(this.dueAt, ports.clock.now() + timing.snapshotEveryMs);
  }

  /** Does not wait: `savedUpTo` moves once it is written. */
  saveIfDue(seen: () => RowsSeen, vocabulary: RecyclingVocabulary): void {
    const { job, partition, keptUpTo: upTo } = this;
    if (job.ports.clock.now() < this.dueAt && this.keptRows < MOST_UNSAVED_ROWS / job.partitions) return;
    const payload = encodeSnapshot(seen(), this.kept, vocabulary);
    job.metrics.snapshotBytes.inc(payload.length);
    const snapshot = { kind: "PROGRESS", partition, upTo, subject: String(this.sentUpTo), payload } as const;
    [this.sentUpTo, this.kept, this.keptRows, this.dueAt] = [upTo, [], 0, Infinity];
    job.exchange.channel.send({ topic: job.topics.snapshots, partition }, snapshot, this.onRefused).then(
      () => {
        if (!this.isOver) this.savedUpTo = upTo;
      },
      // The next commit fails for it.
      () => {},
    );
  }

  private readonly onRefused = (error: unknown): void => {
    if (!this.isOver)
      this.job.ports.log.warn(
        `Partition ${this.partition} can store no more snapshots, so a restart needs its rows from offset ${this.savedUpTo} on. ${messageOf(error)}`,
      );
    this.stop();
  };

  private stop(): void {
    [this.isOver, this.kept, this.keptRows, this.dueAt] = [true, [], 0, Infinity];
  }
}
