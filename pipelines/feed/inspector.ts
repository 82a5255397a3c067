import type { LogRecord } from "../../infra/ports.js";
import type { BasketId, Lateness, Origins, RowBatch, RowEvent } from "../../operators/messages.js";
import { idOfRun } from "../../operators/state/basket-ids.js";
import { RecentBaskets, RUN_LENGTH } from "../../operators/state/recent-baskets.js";
import { endAfter } from "../../schemas/data/window-bounds.js";
import type { Findings, Stored } from "../../schemas/wire/stored.js";
import type { Job } from "../job/job.js";
import type { SourcePlace } from "../topics/source-tags.js";
import { BasketSample } from "./basket-sample.js";
import { Throttle } from "./throttle.js";

const MOST_LATE_WINDOWS = 16;
const MOST_LATE_SOURCES = 8;
// Seconds from 1979 to 2128 read as early 1970, and microseconds as past the year 5000.
const SECONDS = [3e8, 5e9];
const MICROSECONDS_FROM = 1e14;

export type RowsSeen = Required<
  Pick<Stored<"workerCommit">, "latestTime" | "lastRow" | "recent" | "findings">
>;

/**
 * Looks at one partition's rows for what would make a count wrong, and posts what it finds. Each row is tallied
 * once, however often it is read: the tally is committed with the offset that it has reached.
 */
export class Inspector {
  private readonly findings: { -readonly [Name in keyof Findings]: Findings[Name] };
  private readonly lateWindows: Map<number, number>;
  private readonly talliedUpTo: number;
  private readonly recent: RecentBaskets;
  private readonly sample: BasketSample;
  private readonly throttles = { findings: new Throttle(), sample: new Throttle() };
  private lastTimed: BasketId | null = null;
  private lastRow: number;
  latestTime: number;

  constructor(
    private readonly job: Job,
    private readonly partition: number,
    { latestTime, lastRow, recent, findings }: RowsSeen,
  ) {
    [this.latestTime, this.lastRow, this.findings] = [latestTime, lastRow, { ...findings }];
    this.lateWindows = new Map(findings.lateWindows);
    this.talliedUpTo = findings.upTo;
    this.recent = new RecentBaskets(RUN_LENGTH, { ids: recent.map(() => -1), times: recent });
    this.sample = new BasketSample(partition, job.partitions);
  }

  get seen(): RowsSeen {
    const { latestTime, lastRow, recent, findings, lateWindows } = this;
    return {
      latestTime,
      lastRow,
      recent: recent.times,
      findings: { ...findings, lateWindows: [...lateWindows] },
    };
  }

  /** Takes every row, those that are still to be screened too. The reconciler goes by these in a silence. */
  readonly onRead = (event: RowEvent): void => {
    if (event.kind === "watermark" || event.times === null) return;
    const hasGrace = this.job.settings.grace !== null;
    const [times, { offsets }] = [event.times, event.origins as Origins];
    for (let run = 0; run < offsets.length; run++) {
      if (offsets[run] <= this.lastRow || Number.isNaN(times[run])) continue;
      this.lastRow = offsets[run];
      if (hasGrace) this.recent.add(event, run, times[run]);
    }
  };

  /** Takes the rows that go on to be grouped. */
  readonly onRows = (event: RowEvent): void => {
    if (event.kind === "watermark") return;
    const { findings, talliedUpTo } = this;
    const { baskets } = event;
    const { offsets, timestamps } = event.origins as Origins;
    let isStray = false;
    // An ingester puts each basket in one partition.
    for (let run = 0; run < offsets.length && this.job.source === null; run++) {
      if (run === 0 || baskets[run] !== baskets[run - 1])
        isStray = this.sample.add(event, run, timestamps[run]);
      if (isStray && offsets[run] >= talliedUpTo) findings.hasStrays = true;
    }
    this.inspectTimes(event);
    findings.upTo = Math.max(findings.upTo, offsets[offsets.length - 1] + 1);
  };

  readonly onFuture = (batch: RowBatch, run: number): void => {
    const time = new Date(batch.times?.[run] as number).toISOString();
    const detail = `Basket "${idOfRun(batch, run)}" has a row timed ${time}, which is far ahead of its Kafka timestamp and of the rows around it.`;
    if (this.setAside(batch, run, "future", detail)) this.findings.future++;
  };

  readonly onLate = (batch: RowBatch, run: number, { time, isCounted }: Lateness): void => {
    const detail = isCounted
      ? `Basket "${idOfRun(batch, run)}" got a row after its first window had closed. It counts in those that were still open.`
      : `Basket "${idOfRun(batch, run)}" got a row after its window, or the input, had closed.`;
    if (!this.setAside(batch, run, "late", detail)) return;
    this.findings.late++;
    const { lateWindows } = this;
    const { window } = this.job.settings;
    if (window.kind === "all" || !Number.isFinite(time)) return;
    const end = endAfter(window, time);
    lateWindows.set(end, (lateWindows.get(end) ?? 0) + 1);
    if (lateWindows.size > MOST_LATE_WINDOWS) lateWindows.delete(Math.min(...lateWindows.keys()));
  };

  /** Posts what has changed, though not too often until the input has ended. */
  post(hasEnded: boolean): void {
    const { partition, throttles, job } = this;
    const { findings } = this.seen;
    const now = job.ports.clock.now();
    const { upTo, lateWindows, lastLate, ...counts } = findings;
    if (
      Object.values(counts).some(Boolean) &&
      throttles.findings.isDue(JSON.stringify(counts), now, hasEnded)
    )
      job.notices.post({ kind: "findings", partition, findings });
    // While every basket is in the partition that its id hashes to, none can be in two.
    if (job.partitions === 1 || !(findings.hasStrays || job.notices.hasStrays || hasEnded)) return;
    if (this.sample.changes > 0 && throttles.sample.isDue(this.sample.changes, now, hasEnded))
      job.notices.post({ kind: "sample", partition, baskets: this.sample.ids() });
  }

  postAll(): Promise<void> {
    this.post(true);
    return this.job.ports.producer.flush();
  }

  private inspectTimes(batch: RowBatch): void {
    const { findings } = this;
    const { window } = this.job.settings;
    if (window.kind === "all") return;
    const [times, { offsets }] = [batch.times as Float64Array, batch.origins as Origins];
    let lastTimedRun = -1;
    const lastTimed = (): BasketId | null =>
      lastTimedRun < 0 ? this.lastTimed : idOfRun(batch, lastTimedRun);
    for (let run = 0; run < times.length; run++) {
      const time = times[run];
      if (time > this.latestTime) this.latestTime = time;
      if (!Number.isNaN(time)) lastTimedRun = run;
      if (offsets[run] < this.talliedUpTo) continue;
      const isInTimedBasket = lastTimedRun >= 0 && batch.baskets[run] === batch.baskets[lastTimedRun];
      if (!isInTimedBasket && idOfRun(batch, run) !== lastTimed()) findings.untimed++;
      if (window.isDuration && time >= SECONDS[0] && time < SECONDS[1]) findings.inSeconds++;
      if (window.isDuration && time >= MICROSECONDS_FROM) findings.inMicroseconds++;
    }
    this.lastTimed = lastTimed();
  }

  private setAside(batch: RowBatch, run: number, reason: "late" | "future", detail: string): boolean {
    const { offsets, recordAt } = batch.origins as Origins;
    const { deadLetters, source, stored } = this.job;
    if (offsets[run] < this.talliedUpTo) return false;
    this.findings.upTo = Math.max(this.findings.upTo, offsets[run] + 1);
    if (source === null) {
      deadLetters.send(
        { topic: stored.topic, partition: this.partition },
        recordAt(offsets[run]) as LogRecord,
        reason,
        detail,
      );
    } else {
      const { partition, offset } = recordAt(offsets[run]) as SourcePlace;
      // A source's last record is let through again when it is resent, as it may have more rows.
      const { lastLate = [] } = this.findings;
      if (lastLate.some(([at, last]) => at === partition && last === offset)) return false;
      const others = lastLate.filter(([at]) => at !== partition);
      this.findings.lastLate = [...others.slice(1 - MOST_LATE_SOURCES), [partition, offset]];
      deadLetters.send(
        { topic: source.topic, partition },
        { offset, key: null, value: null },
        reason,
        detail,
      );
    }
    return true;
  }
}
