import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BasketIndex } from "../../../mining/counting/basket-index.js";
import { countItemsets } from "../../../mining/counting/count-itemsets.js";
import { countJoins } from "../../../mining/counting/count-joins.js";
import { countPairs } from "../../../mining/counting/count-pairs.js";
import { ItemsetTable } from "../../../mining/counting/itemset-table.js";
import { Level } from "../../../mining/counting/level.js";
import { concatItemsets } from "../../../mining/counting/lists.js";
import { subsetCount } from "../../../mining/counting/subset-count.js";
import {
  anyBaskets,
  countIn,
  packBaskets,
  range,
  skewedBaskets,
  times,
  unpackItemsets,
  unpackLists,
} from "../plans/fixtures.js";

const eachOnce = (lists) => ({ ...packBaskets(lists), counts: new Float64Array(lists.length).fill(1) });
const frequentOf = (steps) => unpackItemsets(concatItemsets(steps.map((step) => step.frequent)));

describe("countItemsets", () => {
  it("counts lists in any order, repeated, empty or with unknown items", () => {
    const anyLists = fc.array(fc.shuffledSubarray(range(10), { maxLength: 5 }), { maxLength: 30 });
    const holds = (baskets, lists) => {
      const counts = countItemsets(packBaskets(baskets), packBaskets(lists));
      expect([...counts]).toEqual(lists.map((items) => countIn(baskets, items)));
    };
    fc.assert(fc.property(anyBaskets, anyLists, holds), { seed: 1, numRuns: 200 });
  });

  it("counts a list far longer than the call stack is deep", () => {
    const long = range(30_000);
    expect([...countItemsets(packBaskets([long, long, [1]]), packBaskets([long]))]).toEqual([2]);
  });
});

describe("BasketIndex", () => {
  it("counts itemsets of common and of rare items", () => {
    const lists = skewedBaskets(4000, 3000, 5);
    const index = new BasketIndex(packBaskets(lists));
    const asked = range(150).flatMap((i) => [
      lists[i].slice(0, 1 + (i % 3)),
      [0, i + 1],
      [1000 + i, 2000 + i],
    ]);
    const counts = asked.map((items) => index.count(Int32Array.from(items), items.length));
    expect(counts).toEqual(asked.map((items) => countIn(lists, items)));
  });
});

describe("counting in several passes", () => {
  it("loses no pair between two ranges of first items", () => {
    const baskets = eachOnce([range(3200), range(3200).filter((item) => item % 2 === 0)]);
    const steps = [...countPairs(baskets, 1, (first, second) => second === first + 2)];
    expect(steps.length).toBeGreaterThan(1);
    const expected = range(3198).map((item) => ({ items: [item, item + 2], count: 2 - (item % 2) }));
    expect(frequentOf(steps)).toEqual(expected.sort((a, b) => b.count - a.count));
  });

  it("loses no join between two runs of families, and counts none with a missing subset", () => {
    const stars = range(3).flatMap((hub) => range(3000).map((leaf) => [hub, leaf + 3]));
    const level = new Level(packBaskets([...stars, [3, 4]]));
    const steps = [...countJoins(eachOnce(range(3).map((hub) => [hub, 3, 4, 5])), level, 1)];
    expect(steps.length).toBeGreaterThan(1);
    expect(frequentOf(steps)).toEqual(range(3).map((hub) => ({ items: [hub, 3, 4], count: 1 })));
  });
});

describe("ItemsetTable", () => {
  it("grows past the lists it was made of, and leaves them as they were", () => {
    const lists = packBaskets([[1, 2], [3]]);
    const table = ItemsetTable.of(lists);
    const numbers = range(100).map((item) => table.intern(Int32Array.of(item), 0, 1));
    expect(numbers.slice(0, 5)).toEqual([2, 3, 4, 1, 5]);
    expect(table.find(Int32Array.of(1, 2), 0, 2)).toBe(0);
    expect(table.find(Int32Array.from(times(2, 9)), 0, 2)).toBe(-1);
    expect(unpackLists(lists)).toEqual([[1, 2], [3]]);
  });
});

describe("subsetCount", () => {
  it("sums binomials, and ends at infinity", () => {
    expect(subsetCount(30, 1, 2)).toBe(465);
    expect(subsetCount(30, 2, Infinity)).toBe(2 ** 30 - 31);
    expect(subsetCount(5000, 1, Infinity)).toBe(Infinity);
  });
});
