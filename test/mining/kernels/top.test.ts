import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mineTop, topMinCount } from "../../../mining/top.js";
import { KINDS } from "../../../schemas/data/mining.js";
import {
  anyLists,
  anyQuery,
  expectedAnswer,
  expectedItemsets,
  pack,
  queryOf,
  range,
  times,
  unpack,
} from "./helpers.js";

describe("the top itemsets", () => {
  it.each(KINDS)("of kind %s are the first of brute force, also at the threshold they imply", (kind) => {
    const property = fc.property(anyLists, anyQuery, fc.integer({ min: 1, max: 60 }), (lists, asked, k) => {
      const first = expectedItemsets(lists, { ...asked, kind }).slice(0, k);
      const implied = first.length < k || kind === "maximal" ? asked.minCount : first[k - 1].count;
      for (const miner of ["eclat", "fpgrowth"]) {
        const query = { ...asked, kind, miner };
        expect(topMinCount(pack(lists), query, k)).toBe(implied);
        for (const minCount of [asked.minCount, implied]) {
          const mined = mineTop(pack(lists), { ...query, minCount }, k);
          expect({ itemsets: unpack(mined), bySize: mined.bySize }).toEqual(expectedAnswer(first, query));
        }
      }
    });
    fc.assert(property, { seed: 11, numRuns: 250 });
  });

  it("are picked from astronomically many ties", () => {
    const baskets = pack([...times(2, range(60)), [70]]);
    const itemsOf = (changes, k) => unpack(mineTop(baskets, queryOf(changes), k)).map(({ items }) => items);
    expect(itemsOf({}, 10)).toEqual(range(10).map((item) => [item]));
    expect(itemsOf({ minSize: 30 }, 2)).toEqual([range(30), [...range(29), 30]]);
    expect(topMinCount(baskets, queryOf({}), 1000)).toBe(2);
  });

  it("keep to the limit on what is held", () => {
    const query = queryOf({ maxItemsets: 7 });
    expect(unpack(mineTop(pack([range(3)]), query, 100))).toHaveLength(7);
    expect(() => mineTop(pack([range(4)]), query, 100)).toThrow(/More than 7 itemsets/);
  });
});
