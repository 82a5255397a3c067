import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mineApriori } from "../../../mining/miners/apriori/apriori.js";
import { bucketCount, minePcy } from "../../../mining/miners/apriori/pcy.js";
import { bruteForce } from "../../support/brute-force.js";
import {
  anyBaskets,
  anyQuery,
  expectedFor,
  packBaskets,
  queryWith,
  range,
  sizesOf,
  skewedBaskets,
  times,
  unpackItemsets,
} from "../plans/fixtures.js";

const twins = packBaskets(times(2, range(30)));

describe.each([
  ["apriori", mineApriori],
  ["pcy", minePcy],
])("%s", (miner, mine) => {
  it("answers any query as brute force does, by itself", () => {
    const holds = (lists, query) => {
      const mined = mine(packBaskets(lists), query);
      const expected = expectedFor(lists, query);
      expect(unpackItemsets(mined.itemsets)).toEqual(query.countOnly ? [] : expected);
      expect(mined.bySize).toEqual(sizesOf(expected));
      expect(mined.miner).toBe(miner);
    };
    fc.assert(fc.property(anyBaskets, anyQuery, holds), { seed: 2, numRuns: 250 });
  });

  it("is exact on sparse baskets", () => {
    const lists = skewedBaskets(1500, 4000, 4);
    const mined = mine(packBaskets(lists), queryWith({ minCount: 2 }));
    expect(unpackItemsets(mined.itemsets)).toEqual(bruteForce(lists, 2));
  });

  it("stops exactly when there are more itemsets than the bound", () => {
    const holds = (lists, asked) => {
      const query = { ...asked, countOnly: false };
      const { length } = expectedFor(lists, query);
      const within = (maxItemsets) => mine(packBaskets(lists), { ...query, maxItemsets }).itemsets.counts;
      expect(within(length)).toHaveLength(length);
      if (length > 0) expect(() => within(length - 1)).toThrow(/More than/);
    };
    fc.assert(fc.property(anyBaskets, anyQuery, holds), { seed: 3, numRuns: 100 });
  });

  it("stops with advice on a few long baskets", () => {
    expect(() => mine(twins, queryWith({ minCount: 2 }))).toThrow(
      expect.objectContaining({
        code: "TOO_MANY_RESULTS",
        message: expect.stringContaining("--kind closed"),
      }),
    );
  });

  it("lists their pairs by itself", () => {
    const mined = mine(twins, queryWith({ minCount: 2, maxSize: 2 }));
    expect(mined).toMatchObject({ miner, bySize: [30n, 435n] });
  });

  it.each([{ kind: "closed" }, { kind: "maximal" }, { minSize: 30 }])(
    "hands them to eclat for %o",
    (changes) => {
      const mined = mine(twins, queryWith({ minCount: 2, ...changes }));
      expect(unpackItemsets(mined.itemsets)).toEqual([{ items: range(30), count: 2 }]);
      expect(mined.miner).toBe("eclat");
    },
  );

  it("counts their itemsets", () => {
    const { bySize } = mine(twins, queryWith({ minCount: 2, countOnly: true }));
    expect(bySize.reduce((sum, count) => sum + count)).toBe(2n ** 30n - 1n);
  });
});

describe("the work of a level-wise miner", () => {
  it("leaves out a join that has an infrequent subset", () => {
    const lists = [[0, 1, 2], [0, 1], [0, 2], ...times(3, [1]), ...times(3, [2]), [3]];
    // Four items and three pairs are counted. The triple occurs, but the pair 1 2 rules it out.
    expect(mineApriori(packBaskets(lists), queryWith({ minCount: 2 }))).toMatchObject({
      bySize: [3n, 2n],
      candidates: 7,
      falsePositives: 2,
    });
  });

  it("takes a pass for each size", () => {
    expect(mineApriori(packBaskets([range(4)]), queryWith({}))).toMatchObject({ passes: 4, candidates: 15 });
  });

  it("falls for PCY as its memory grows, from Apriori's with one bucket", () => {
    const baskets = packBaskets(skewedBaskets(3000, 400, 6));
    const query = queryWith({ minCount: 8 });
    const [least, some, most] = [4, 2 ** 15, 2 ** 22].map((memory) => minePcy(baskets, { ...query, memory }));
    expect(least.candidates).toBe(mineApriori(baskets, query).candidates);
    expect(some.candidates).toBeLessThan(least.candidates);
    expect(most.candidates).toBeLessThan(some.candidates);
    expect(most.bySize).toEqual(least.bySize);
  });

  it("uses no more buckets than fit, nor more than help", () => {
    expect(bucketCount(1000, 1e9)).toBe(128);
    expect(bucketCount(2 ** 30, 10)).toBe(32);
    expect(bucketCount(0, 0)).toBe(1);
  });

  it("is left to Apriori where PCY would hash billions of pairs of rare items", () => {
    const mined = minePcy(packBaskets([range(100_000), [0, 1]]), queryWith({ minCount: 2 }));
    expect(mined).toMatchObject({ miner: "apriori", bySize: [2n, 1n] });
  });
});
