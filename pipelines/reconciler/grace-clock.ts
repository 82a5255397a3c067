import { graceInEventTime, type JobSettings } from "../../schemas/job-options.js";
import { horizonAt } from "../../schemas/window.js";

export interface PartitionSeen {
  /** The offset after its last record. */
  readonly end: number;
  readonly closedUpTo: number;
  readonly latestTime: number;
}

interface Activity {
  end: number;
  changedAt: number;
  toldUpTo: number;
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
    for (const [partition, { end }] of partitions.entries()) {
      this.activity[partition] ??= { end, changedAt: now, toldUpTo: -Infinity };
      if (end > this.activity[partition].end)
        Object.assign(this.activity[partition], { end, changedAt: now });
    }
    const latest = Math.max(...partitions.map(({ latestTime }) => latestTime));
    const grace = graceInEventTime(this.settings);
    const target =
      grace === null ? this.latestOneGraceAgo(latest, now) : this.streamTime(latest, grace, now) - grace;
    const horizon = horizonAt(this.settings.window, target);

    const due = new Map<number, number>();
    for (const [partition, activity] of this.activity.entries()) {
      const isMovedByItsRows = grace !== null && now - activity.changedAt < this.idleTimeoutMs;
      if (isMovedByItsRows || horizon <= Math.max(activity.toldUpTo, partitions[partition].closedUpTo))
        continue;
      due.set(partition, horizon);
      // The watermark itself will lengthen the log, which is no sign of life.
      Object.assign(activity, { toldUpTo: horizon, end: activity.end + 1 });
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
  private streamTime(latest: number, grace: number, now: number): number {
    const { window } = this.settings;
    const silence = now - Math.max(...this.activity.map(({ changedAt }) => changedAt));
    if (window.kind === "all" || !window.isDuration || silence < this.idleTimeoutMs) return latest;
    return latest + Math.min(silence, grace + (window.kind === "sliding" ? window.size : window.step));
  }
}
