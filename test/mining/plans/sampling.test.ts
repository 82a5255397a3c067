import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mineSample } from "../../../mining/plans/sample.js";
import { drawSample } from "../../../mining/plans/sampling.js";
import { mineToivonen } from "../../../mining/plans/toivonen.js";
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
  unpackLists,
} from "./fixtures.js";

const anySampling = fc.record({ seed: fc.nat(), share: fc.constantFrom(null, 0.05, 0.3, 0.7, 1) });
const skewed = skewedBaskets(5000, 60, 5);
const frequent = bruteForce(skewed, 100);
const mineSkewed = (mine, seed) =>
  mine(packBaskets(skewed), queryWith({ minCount: 100 }), { seed, share: null });

describe("drawSample", () => {
  const numbered = packBaskets(range(1000).map((item) => [item]));
  const drawn = (seed, draw) =>
    unpackLists(drawSample(numbered, 50, { seed, share: 0.2 }, draw, 1).baskets).flat();

  it("draws its share from all over the baskets, each at most once", () => {
    expect(new Set(drawn(1, 0)).size).toBe(200);
    expect(Math.abs(drawn(1, 0).filter((item) => item < 500).length - 100)).toBeLessThan(25);
  });

  it("draws the same for the same seed, and afresh for another seed or try", () => {
    const shared = (other) => other.filter((item) => drawn(1, 0).includes(item)).length;
    expect(drawn(1, 0)).toEqual(drawn(1, 0));
    expect(shared(drawn(2, 0))).toBeLessThan(70);
    expect(shared(drawn(1, 1))).toBeLessThan(70);
  });
});

describe("Toivonen's plan", () => {
  it("is exact whether its first sample serves, a later one, or none", () => {
    const endings = new Set();
    const holds = (lists, query, sampling) => {
      const { mined, summary } = mineToivonen(packBaskets(lists), query, sampling);
      const expected = expectedFor(lists, query);
      expect(unpackItemsets(mined.itemsets)).toEqual(query.countOnly ? [] : expected);
      expect(mined.bySize).toEqual(sizesOf(expected));
      endings.add(summary.fallback ?? (summary.passes === 2 ? "first" : "later"));
    };
    fc.assert(fc.property(anyBaskets, anyQuery, anySampling, holds), { seed: 7, numRuns: 300 });
    expect(endings).toEqual(new Set(["first", "later", "each of 4 samples missed a frequent itemset"]));
  });

  it("needs no fallback with a share of its own choice", () => {
    const { mined, summary } = mineSkewed(mineToivonen, 1);
    expect(unpackItemsets(mined.itemsets)).toEqual(frequent);
    expect(summary).toMatchObject({ plan: "toivonen", fallback: null });
    expect(summary.falsePositives).toBeGreaterThan(0);
  });
});

describe("the sample plan", () => {
  it("reports only true itemsets with their true counts, and all of them from a whole sample", () => {
    const holds = (lists, asked, sampling) => {
      const query = { ...asked, countOnly: false };
      const found = unpackItemsets(mineSample(packBaskets(lists), query, sampling).mined.itemsets);
      const expected = expectedFor(lists, query);
      const keys = new Set(found.map(({ items }) => items.join()));
      expect(found).toEqual(expected.filter(({ items }) => sampling.share === 1 || keys.has(items.join())));
    };
    fc.assert(fc.property(anyBaskets, anyQuery, anySampling, holds), { seed: 8, numRuns: 300 });
  });

  it("finds nearly all, and the same ones for the same seed", () => {
    const { mined, summary } = mineSkewed(mineSample, 1);
    expect(summary.plan).toBe("sample");
    expect(mined.itemsets.counts.length).toBeGreaterThan(0.9 * frequent.length);
    expect(mineSkewed(mineSample, 1).mined).toEqual(mined);
  });
});

describe.each([mineToivonen, mineSample])("%o on a sample too small for its threshold", (mine) => {
  it("mines all the baskets instead, and says so", () => {
    const lists = range(10).map((i) => [0, ...range(40).map((item) => 1 + 40 * i + item)]);
    const { mined, summary } = mine(packBaskets(lists), queryWith({ minCount: 2 }), { seed: 1, share: 0.2 });
    expect(unpackItemsets(mined.itemsets)).toEqual([{ items: [0], count: 10 }]);
    expect(summary).toMatchObject({
      plan: "single",
      fallback: "the sample has more than 2,000,000 itemsets",
    });
  });

  it("still stops when the answer itself is too large", () => {
    const twins = packBaskets(times(2, range(30)));
    expect(() => mine(twins, queryWith({ minCount: 2 }), { seed: 1, share: null })).toThrow(/--kind closed/);
  });
});
