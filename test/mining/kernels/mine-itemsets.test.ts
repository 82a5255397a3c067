import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { countItems } from "../../../mining/item-counts.js";
import { mergeMined, mineItemsets } from "../../../mining/mine-itemsets.js";
import { minePfpGroups } from "../../../mining/plans/pfp.js";
import { KINDS, MINERS } from "../../../schemas/data/mining.js";
import { inResultOrder } from "../../support/brute-force.js";
import {
  answerOf,
  anyLists,
  anyOwners,
  anyQuery,
  claimsOf,
  expectedAnswer,
  expectedItemsets,
  pack,
  queryOf,
  randomLists,
  range,
  times,
  total,
} from "./helpers.js";

const inThreads = (owners, query, mine) => mergeMined(claimsOf(owners).map(mine), query);

describe.each(KINDS)("itemsets of kind %s", (kind) => {
  it("match brute force under every miner and PFP, alone and split among threads", () => {
    const shardCounts = fc.integer({ min: 1, max: 9 });
    const property = fc.property(
      anyLists,
      anyQuery,
      anyOwners,
      shardCounts,
      (lists, asked, owners, groups) => {
        const baskets = pack(lists);
        const expected = JSON.stringify(
          plain(expectedAnswer(expectedItemsets(lists, { ...asked, kind }), asked)),
        );
        const check = (mined, name) => expect(JSON.stringify(plain(answerOf(mined))), name).toBe(expected);
        for (const miner of MINERS) {
          const query = { ...asked, kind, miner };
          check(mineItemsets(baskets, query), miner);
          check(
            inThreads(owners, query, (claim) => mineItemsets(baskets, query, claim)),
            `split ${miner}`,
          );
        }
        const query = { ...asked, kind };
        check(minePfpGroups(baskets, query, groups), "pfp");
        check(
          inThreads(owners, query, (claim) => minePfpGroups(baskets, query, groups, claim)),
          "split pfp",
        );
      },
    );
    fc.assert(property, { seed: 4, numRuns: 400 });
  });
});

const plain = ({ itemsets, bySize }) => [itemsets, bySize.map(String)];

/** Baskets too long for brute force: grows each itemset by the later items, and filters its baskets. */
function byFiltering(sets, minCount, maxSize, items = [], found = []) {
  if (items.length === maxSize) return found;
  for (const item of new Set(sets.flatMap((set) => [...set]))) {
    if (item <= items.at(-1)) continue;
    const holders = sets.filter((set) => set.has(item));
    if (holders.length < minCount) continue;
    found.push({ items: [...items, item], count: holders.length });
    byFiltering(holders, minCount, maxSize, [...items, item], found);
  }
  return found;
}

describe.each([
  ["more items than a mask holds", randomLists(40, 37, () => 0.75), 15, 4],
  ["deep dense branches", randomLists(90, 14, (item) => 0.95 - item / 40), 18, Infinity],
  ["baskets too long for a short sort", randomLists(5, 130, () => 0.8), 2, 2],
  ["sparse branches of sparse data", randomLists(700, 150, (item) => (item < 3 ? 0.5 : 0.025)), 2, Infinity],
])("%s", (_name, lists, minCount, maxSize) => {
  const sets = lists.map((list) => new Set(list));
  const itemsets = byFiltering(sets, minCount, maxSize).sort(inResultOrder);

  it.each(["eclat", "fpgrowth"])("are listed and counted by %s", (miner) => {
    for (const countOnly of [false, true]) {
      const query = queryOf({ miner, minCount, maxSize, countOnly });
      const answer = JSON.stringify(plain(answerOf(mineItemsets(pack(lists), query))));
      expect(answer).toBe(JSON.stringify(plain(expectedAnswer(itemsets, query))));
    }
  });
});

describe("auto", () => {
  it("takes FP-Growth for dense baskets and Eclat for sparse ones", () => {
    const minerFor = (lists) => mineItemsets(pack(lists), queryOf({ minCount: 2 })).miner;
    expect(minerFor(randomLists(300, 10, () => 0.8))).toBe("fpgrowth");
    expect(minerFor(randomLists(300, 100, () => 0.03))).toBe("eclat");
  });
});

describe("a shared search", () => {
  it("cuts the branch of one heavy item into pieces", () => {
    const baskets = pack(randomLists(200, 16, () => 0.8));
    const query = queryOf({ minCount: 20, countOnly: true });
    const onlyPiece = (piece) => {
      const numbers = [piece, 2 ** 30];
      return total(mineItemsets(baskets, query, () => numbers.shift()));
    };
    const whole = total(mineItemsets(baskets, query));
    expect(range(40).filter((piece) => onlyPiece(piece) > whole / 4n)).toEqual([]);
  });

  it("holds the merged parts to the limit", () => {
    const baskets = pack(range(6).map((item) => [item]));
    const parts = claimsOf([0, 1, 2]).map((claim) => mineItemsets(baskets, queryOf({}), claim));
    expect(total(mergeMined(parts, queryOf({ maxItemsets: 6 })))).toBe(6n);
    expect(() => mergeMined(parts, queryOf({ maxItemsets: 5 }))).toThrow(/More than 5 itemsets/);
  });
});

describe("countItems", () => {
  it("counts the baskets of each item, unused ones included", () => {
    expect([...countItems(pack([...times(2, [3, 0]), [], [3]]))]).toEqual([2, 0, 0, 3]);
  });
});
