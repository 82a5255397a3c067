import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { filterItemsets, sizeNeeded } from "../../mining/filter-itemsets.js";
import { bruteForce } from "../support/brute-force.js";
import {
  anyBaskets,
  anyQuery,
  expectedFor,
  packItemsets,
  queryWith,
  sizesOf,
  unpackItemsets,
} from "./plans/fixtures.js";

describe("filterItemsets", () => {
  it("answers any query from a list that is complete up to the size it needs", () => {
    const holds = (lists, query) => {
      const all = bruteForce(lists, query.minCount).filter(({ items }) => items.length <= sizeNeeded(query));
      const { itemsets, bySize } = filterItemsets(packItemsets(all), query);
      const expected = expectedFor(lists, query);
      expect(unpackItemsets(itemsets)).toEqual(query.countOnly ? [] : expected);
      expect(bySize).toEqual(sizesOf(expected));
    };
    fc.assert(fc.property(anyBaskets, anyQuery, holds), { seed: 1, numRuns: 100 });
  });

  it("bounds what it lists, but not what it only counts", () => {
    const all = packItemsets(bruteForce([[0, 1, 2]], 1));
    expect(() => filterItemsets(all, queryWith({ maxItemsets: 6 }))).toThrow(/More than 6 itemsets/);
    expect(filterItemsets(all, queryWith({ maxItemsets: 7 })).bySize).toEqual([3n, 3n, 1n]);
    expect(filterItemsets(all, queryWith({ maxItemsets: 1, countOnly: true })).bySize).toEqual([3n, 3n, 1n]);
  });
});
