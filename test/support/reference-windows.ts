import { bruteForce } from "./brute-force.js";

/** The windows of `{ items, time }` baskets, worked out from the definitions alone. */
export function referenceWindows(baskets, window) {
  if (window === "all") return baskets.length === 0 ? [] : [{ window: null, baskets }];
  const [kind, size, step = size] = window.split(/[:/]/).map((part) => Number(part) || part);
  const timed = baskets.filter(({ time }) => time !== null);
  const within = (start, end) => timed.filter(({ time }) => time >= start && time < end);
  const times = timed.map(({ time }) => time);
  const windows = [];
  const startsOf = (time) =>
    Array.from({ length: Math.ceil(size / step) }, (_, back) => (Math.floor(time / step) - back) * step);
  for (const start of new Set(times.flatMap(startsOf).sort((a, b) => a - b))) {
    const end = start + size;
    if (within(start, end).length === 0) continue;
    const isCumulative = kind === "cumulative";
    windows.push({
      window: { start: isCumulative ? null : start + 0, end },
      baskets: within(isCumulative ? -Infinity : start, end),
    });
  }
  return windows;
}

/** `{ window, baskets, itemsets }` for each window. `percent` is a whole support in percent. */
export function referenceResults(baskets, { window = "all", minCount, percent }) {
  return referenceWindows(baskets, window).map((held) => ({
    window: held.window,
    baskets: held.baskets.length,
    itemsets: bruteForce(
      held.baskets.map(({ items }) => items),
      minCount ?? Math.ceil((percent * held.baskets.length) / 100),
    ),
  }));
}

export const comparable = ({ window, baskets, itemsets }) => ({
  window,
  baskets,
  itemsets: Array.from(itemsets, ({ items, count }) => ({ items, count })),
});
