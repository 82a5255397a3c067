import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { chooseMinCount } from "../../../mining/choose-threshold.js";
import { mineItemsets } from "../../../mining/mine-itemsets.js";
import { anyLists, anyQuery, pack, queryOf, randomLists, range, times, total } from "./helpers.js";

const choose = (lists, changes) => chooseMinCount(pack(lists), queryOf(changes));

describe("the chosen threshold", () => {
  it.each([
    ["dense", randomLists(500, 30, (item) => 0.95 - item / 50)],
    ["sparse", randomLists(800, 300, (item) => 0.2 / Math.sqrt(item + 1))],
    ["even", randomLists(800, 300, () => 0.04)],
  ])("shows hundreds of itemsets, with groups, on %s data", (_name, lists) => {
    const mined = mineItemsets(pack(lists), queryOf({ minCount: choose(lists), countOnly: true }));
    expect(total(mined)).toBeGreaterThanOrEqual(200n);
    expect(total(mined)).toBeLessThan(1000n);
    expect(total(mined) - mined.bySize[0]).toBeGreaterThanOrEqual(50n);
  });

  it("ignores the order of baskets, the numbering of items and the miner", () => {
    const property = fc.property(anyLists, anyQuery, (lists, query) => {
      const flip = (items) => items.map((item) => 100 - item);
      const flipped = { ...query, required: flip(query.required), miner: "apriori" };
      expect(choose(lists.map(flip).reverse(), flipped)).toBe(choose(lists, query));
    });
    fc.assert(property, { seed: 5, numRuns: 100 });
  });

  it("stays above an explosion, unless the query tames it", () => {
    const lists = [...times(4, range(40)), ...times(9, [50, 51])];
    expect(choose(lists)).toBe(5);
    expect(choose(lists, { kind: "closed" })).toBe(2);
    expect(choose(lists, { maxSize: 2 })).toBe(4);
    expect(choose(lists, { maxSize: 2, maxItemsets: 100 })).toBe(5);
  });

  it("is 1 only for tiny data in which nothing repeats", () => {
    expect(choose([[0, 1], [2]])).toBe(1);
    expect(choose([[0, 1], [1]])).toBe(2);
    expect(choose([range(40)])).toBe(2);
    expect(choose(range(1000).map((item) => [item]))).toBe(2);
  });
});
