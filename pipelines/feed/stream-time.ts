import { agreedTime, RUN_LENGTH, SHORTEST_RUN } from "../../operators/state/recent-baskets.js";
import { graceInEventTime, type JobSettings } from "../../schemas/options/job-settings.js";

export interface PartitionTimes {
  /** The times of its last baskets, oldest first. */
  readonly recent: readonly number[];
  /** Minus infinity while every row so far is under suspicion of being from the future. */
  readonly latestTime: number;
}

// All the partitions' baskets together are more even than one's, and a silence is some evidence in itself.
const PACES_IN_SILENCE = 8;
const FEWEST_FROM_THE_FUTURE = 3;

/** The time that the last baskets of all partitions agree on, for a stream too thin for each to tell alone. */
export class StreamTime {
  private believed: number = -Infinity;
  private believedAt: number = 0;

  constructor(private readonly settings: JobSettings) {}

  at(now: number, partitions: readonly PartitionTimes[], isSilent: boolean): number {
    const { window } = this.settings;
    const grace = graceInEventTime(this.settings) ?? 0;
    const all = partitions.flatMap(({ recent }) => recent);
    const isSuspect = partitions.every(({ latestTime }) => latestTime === -Infinity);
    if (
      window.kind === "all" ||
      all.length < (isSilent ? (isSuspect ? FEWEST_FROM_THE_FUTURE : 1) : SHORTEST_RUN)
    )
      return this.believed;

    // A handful of baskets has no pace to go by, so the next window is near enough.
    const slack = isSilent && all.length < RUN_LENGTH ? grace + window.step : grace;
    const agreed = [this.believed, agreedTime(all, slack, isSilent ? PACES_IN_SILENCE : undefined)];
    for (const { recent } of partitions)
      if (recent.length >= SHORTEST_RUN) agreed.push(agreedTime(recent, grace));
    if (isSilent) agreed.push(agreedAfterGap(partitions, Math.max(...agreed), slack));
    // A basket is no jump if the wall clock has gone as far since time last moved, as after a quiet night.
    if (window.isDuration) {
      const reach = this.believed + (now - this.believedAt) + grace;
      agreed.push(all.reduce((latest, time) => (time <= reach ? Math.max(latest, time) : latest), -Infinity));
    }
    const latest = Math.max(...agreed);
    if (latest > this.believed) [this.believed, this.believedAt] = [latest, now];
    return latest;
  }
}

/**
 * The baskets past `known` that no earlier one has followed in their partition. A bad clock leaves one or two of
 * these, and a true gap leaves all that have come since.
 */
function agreedAfterGap(partitions: readonly PartitionTimes[], known: number, slack: number): number {
  const last = partitions.flatMap(({ recent }) =>
    recent.slice(recent.findLastIndex((time) => time <= known) + 1),
  );
  const isEnough = last.length >= Math.max(SHORTEST_RUN, partitions.length);
  return isEnough ? agreedTime(last, slack, PACES_IN_SILENCE) : -Infinity;
}
