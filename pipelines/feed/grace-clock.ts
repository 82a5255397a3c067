import { horizonAt, longest } from "../../schemas/data/window-bounds.js";
import { graceInEventTime, type JobSettings } from "../../schemas/options/job-settings.js";
import { StreamTime } from "./stream-time.js";

/** A partition's end, and its worker's commit if there is one. */
export interface PartitionSeen {
  /** The offset after its last record. */
  readonly end: number;
  readonly closedUpTo: number;
  readonly latestTime: number;
  readonly position?: number;
  readonly lastRow?: number;
  readonly recent?: readonly number[];
  readonly findings?: { readonly upTo: number };
}

/** How long a partition has had no row. Its log also grows by watermarks, so only its worker can tell. */
class Activity {
  toldUpTo: number = -Infinity;
  /** The offset of its last row when it was last sent a watermark. */
  toldAfterRow: number = -1;
  lastRowAt: number = -Infinity;
  /** The worker has read all that the log held at this time. */
  readUpToAt: number = -Infinity;
  /** Whether the last look moved `readUpToAt`, which shows that the worker is there. */
  isFresh: boolean = false;
  private last: PartitionSeen | null = null;
  private awaited: { readonly end: number; readonly at: number } | null = null;

  look(seen: PartitionSeen, now: number): void {
    const { end, position = -1, lastRow, latestTime } = seen;
    if (latestTime !== this.last?.latestTime || lastRow !== this.last.lastRow) this.lastRowAt = now;
    this.last = seen;
    if (this.awaited === null || position >= end) this.awaited = { end, at: now };
    this.isFresh = position >= this.awaited.end;
    if (!this.isFresh) return;
    this.readUpToAt = this.awaited.at;
    this.awaited = { end, at: now };
  }

  isQuietFor(ms: number): boolean {
    return this.isFresh && this.readUpToAt - this.lastRowAt >= ms;
  }
}

/** Decides, from the wall clock, the watermarks that no row will bring about. */
export class GraceClock {
  private readonly activity: Activity[] = [];
  private readonly history: { readonly at: number; readonly latest: number }[] = [];

  private readonly agreement: StreamTime;

  constructor(
    private readonly settings: JobSettings,
    private readonly idleTimeoutMs: number,
  ) {
    this.agreement = new StreamTime(settings);
  }

  /** The watermark to append to each partition that is due one. */
  decide(partitions: readonly PartitionSeen[], now: number): Map<number, number> {
    for (const [partition, seen] of partitions.entries()) {
      this.activity[partition] ??= new Activity();
      this.activity[partition].look(seen, now);
    }
    const latest = this.latestTime(partitions, now);
    const grace = graceInEventTime(this.settings);
    const target =
      grace === null ? this.latestOneGraceAgo(latest, now) : this.runningOn(latest, grace) - grace;
    const horizon = Math.max(horizonAt(this.settings.window, target), this.closedByRows(partitions, grace));

    const due = new Map<number, number>();
    for (const [partition, activity] of this.activity.entries()) {
      const isMovedByItsRows = grace !== null && !activity.isQuietFor(this.idleTimeoutMs);
      const { closedUpTo, lastRow = -1, findings } = partitions[partition];
      // Rows that are held for being far ahead are judged at the next watermark, even one that closes nothing.
      const holdsRows = lastRow >= (findings?.upTo ?? Infinity) && lastRow > activity.toldAfterRow;
      const isNew = horizon > Math.max(activity.toldUpTo, closedUpTo) || (holdsRows && horizon > -Infinity);
      if (isMovedByItsRows || !isNew) continue;
      due.set(partition, horizon);
      [activity.toldUpTo, activity.toldAfterRow] = [horizon, lastRow];
    }
    return due;
  }

  /** A partition's baskets may have agreed on a time between two looks. Timestamps get there by running on. */
  private closedByRows(partitions: readonly PartitionSeen[], grace: number | null): number {
    const { window } = this.settings;
    if (grace === null || window.kind === "all" || window.isDuration) return -Infinity;
    const reached = partitions.filter(({ closedUpTo, latestTime }) => closedUpTo + grace <= latestTime);
    return Math.max(...reached.map(({ closedUpTo }) => closedUpTo));
  }

  private latestTime(partitions: readonly PartitionSeen[], now: number): number {
    if (this.settings.edition === 1) return Math.max(...partitions.map(({ latestTime }) => latestTime));
    const times = partitions.map(({ recent = [], latestTime }) => ({ recent, latestTime }));
    return this.agreement.at(now, times, this.silence() >= this.idleTimeoutMs);
  }

  /** For how long no partition has had a row, as far as every worker has read. */
  private silence(): number {
    const readUpToAt = Math.min(...this.activity.map((activity) => activity.readUpToAt));
    return readUpToAt - Math.max(...this.activity.map(({ lastRowAt }) => lastRowAt));
  }

  private latestOneGraceAgo(latest: number, now: number): number {
    const { history } = this;
    const before = now - (this.settings.grace?.length ?? 0);
    if (latest > (history.at(-1)?.latest ?? -Infinity)) history.push({ at: now, latest });
    while (history[1]?.at <= before) history.shift();
    return history[0]?.at <= before ? history[0].latest : -Infinity;
  }

  /** While a stream of timestamps is silent its time runs on, until its last window has closed. */
  private runningOn(latest: number, grace: number): number {
    const { window } = this.settings;
    const silence = this.silence();
    if (window.kind === "all" || !window.isDuration || silence < this.idleTimeoutMs) return latest;
    return (
      latest +
      Math.min(silence, grace + longest(window, window.kind === "sliding" ? window.size : window.step))
    );
  }
}
