import fc from "fast-check";
import { expect, it } from "vitest";
import { sortItemsets } from "../../mining/sort-itemsets.js";
import { inResultOrder } from "../support/brute-force.js";
import { packItemsets } from "./plans/fixtures.js";

it("puts itemsets in result order, however wide their items are", () => {
  const anyItemset = fc.record({
    items: fc.subarray([0, 1, 2, 3, 4, 5, 6, 7, 8], { minLength: 1 }),
    count: fc.constantFrom(1, 2 ** 31 - 1),
  });
  const anyList = fc.uniqueArray(anyItemset, {
    selector: ({ items }) => items.join(),
    maxLength: 400,
    size: "max",
  });
  const holds = (list, stride) => {
    const itemsets = list.map(({ items, count }) => ({ items: items.map((item) => item * stride), count }));
    expect(sortItemsets(packItemsets(itemsets))).toEqual(packItemsets(itemsets.toSorted(inResultOrder)));
  };
  fc.assert(fc.property(anyList, fc.constantFrom(1, 32, 8192, 2 ** 27), holds), { seed: 18, numRuns: 60 });
});
