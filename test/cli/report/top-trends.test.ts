import { expect, it } from "vitest";
import { topTrends } from "../../../cli/report/page/top-trends.js";

it("follows the leaders of quiet periods too, when there are more windows than rows", () => {
  // Each window has a pair of its own, and the early ones have the highest counts.
  const windows = Array.from({ length: 12 }, (_, n) => ({ itemsets: [[100 - n, [n, 99]]] }));
  expect(topTrends(windows, () => true, 3).map(({ items }) => items[0])).toEqual([0, 4, 8]);
});

it("gives an itemset one row, with its count in every window, in the order of the peaks", () => {
  const [late, early] = [
    [1, 2],
    [3, 4],
  ];
  const windows = [[[5, early]], [[4, early]], [[6, late]], [[9, late]]].map((itemsets) => ({ itemsets }));
  expect(
    topTrends(windows, () => true, 2).map(({ items, counts }) => [items, Object.fromEntries(counts)]),
  ).toEqual([
    [early, { 0: 5, 1: 4 }],
    [late, { 2: 6, 3: 9 }],
  ]);
});
