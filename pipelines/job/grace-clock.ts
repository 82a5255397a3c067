import { horizonAt } from "../../schemas/data/window.js";
import { graceInEventTime, type JobSettings } from "../../schemas/options/job-settings.js";

/** A partition's end, and its worker's commit if there is one. */
export interface PartitionSeen {
  /** The offset after its last record. */
  readonly end: number;
  readonly closedUpTo: number;
  readonly latestTime: number;
  readonly position?: number;
  readonly lastRow?: number;
}

/** How long a partition has had no row. Its log also grows by watermarks, so only its worker can tell. */
class Activity {
  toldUpTo: number = -Infinity;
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

  constructor(
    private readonly settings: JobSettings,
    private readonly idleTimeoutMs: number,
  ) {}

  /** The watermark to append to each partition that is due one. */
  decide(partitions: readonly PartitionSeen[], now: number): Map<number, number> {
    for (const [partition, seen] of partitions.entries()) {
      this.activity[partition] ??= new Activity();
      this.activity[partition].look(seen, now);
    }
    const latest = Math.max(...partitions.map(({ latestTime }) => latestTime));
    const grace = graceInEventTime(this.settings);
    const target =
      grace === null ? this.latestOneGraceAgo(latest, now) : this.streamTime(latest, grace) - grace;
    const horizon = horizonAt(this.settings.window, target);

    const due = new Map<number, number>();
    for (const [partition, activity] of this.activity.entries()) {
      const isMovedByItsRows = grace !== null && !activity.isQuietFor(this.idleTimeoutMs);
      if (isMovedByItsRows || horizon <= Math.max(activity.toldUpTo, partitions[partition].closedUpTo))
        continue;
      due.set(partition, horizon);
      activity.toldUpTo = horizon;
    }
    return due;
  }

  private latestOneGraceAgo(latest: number, now: number): number {
    const { history } = this;
    const before = now - (this.settings.grace?.length ?? 0);
    if (latest > (history.at(-1)?.latest ?? -Infinity)) history.push({ at: now, latest });
    while (history[1]?.at <= before) history.shift();
    return history[0]?.at <= before ? history[0].latest : -Infinity;
  }

  /** While a stream of timestamps is silent its time runs on, until its last window has closed. */
  private streamTime(latest: number, grace: number): number {
    const { window } = this.settings;
    const readUpToAt = Math.min(...this.activity.map((activity) => activity.readUpToAt));
    const silence = readUpToAt - Math.max(...this.activity.map(({ lastRowAt }) => lastRowAt));
    if (window.kind === "all" || !window.isDuration || silence < this.idleTimeoutMs) return latest;
    return latest + Math.min(silence, grace + (window.kind === "sliding" ? window.size : window.step));
  }
}
