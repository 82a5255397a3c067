import type { ItemsetRow, ReportWindow } from "../report-data.js";

export interface Trend {
  readonly items: readonly number[];
  /** Its count in each window where it is frequent, by the window's index. */
  readonly counts: Map<number, number>;
}

/**
 * Up to `room` itemsets to follow, in the order of their peaks. The leader of each period is taken first,
 * then each runner-up, so that busy periods do not crowd out quiet ones.
 */
export function topTrends(
  windows: readonly ReportWindow[],
  accepts: (items: readonly number[]) => boolean,
  room: number,
): Trend[] {
  const ranked = windows.map(({ itemsets }) => itemsets.filter(([, items]) => accepts(items)));
  const periods = leadersByPeriod(ranked, room);
  const trends = new Map<string, Trend>();
  for (let rank = 0; rank < room; rank++) {
    const rivals = periods.flatMap((rows) => rows.slice(rank, rank + 1)).sort((a, b) => b[0] - a[0]);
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

/** A period is one window, or a run of them when there are more windows than room. */
function leadersByPeriod(ranked: readonly ItemsetRow[][], room: number): ItemsetRow[][] {
  const length = Math.ceil(ranked.length / room);
  return Array.from({ length: Math.ceil(ranked.length / length) }, (_, period) => {
    const rows = ranked.slice(period * length, (period + 1) * length).flatMap((own) => own.slice(0, room));
    const best = new Map<string, ItemsetRow>();
    for (const row of rows.sort((a, b) => b[0] - a[0])) {
      if (!best.has(row[1].join())) best.set(row[1].join(), row);
    }
    return [...best.values()];
  });
}

function peakOf({ counts }: Trend): number {
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}
