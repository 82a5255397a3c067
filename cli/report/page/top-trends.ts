import type { ReportWindow } from "../report-data.js";

export interface Trend {
  readonly items: readonly number[];
  /** Its count in each window where it is frequent, by the window's index. */
  readonly counts: Map<number, number>;
}

/**
 * Up to `room` itemsets to follow, in the order of their peaks. The leader of each window is taken first,
 * then each runner-up, so that busy windows do not crowd out quiet ones.
 */
export function topTrends(
  windows: readonly ReportWindow[],
  accepts: (items: readonly number[]) => boolean,
  room: number,
): Trend[] {
  const ranked = windows.map(({ itemsets }) => itemsets.filter(([, items]) => accepts(items)));
  const trends = new Map<string, Trend>();
  for (let rank = 0; rank < room; rank++) {
    const rivals = ranked.flatMap((rows) => rows.slice(rank, rank + 1)).sort((a, b) => b[0] - a[0]);
    for (const [, items] of rivals) {
      if (trends.size < room) trends.set(items.join(), { items, counts: new Map() });
    }
  }
  const firstItems = new Set([...trends.values()].map(({ items }) => items[0]));
  for (const [index, rows] of ranked.entries()) {
    for (const [count, items] of rows) {
      if (firstItems.has(items[0])) trends.get(items.join())?.counts.set(index, count);
    }
  }
  return [...trends.values()].sort((a, b) => peakOf(a) - peakOf(b));
}

function peakOf({ counts }: Trend): number {
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}
