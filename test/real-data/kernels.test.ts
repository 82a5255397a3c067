import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { mineItemsets } from "../../mining/mine-itemsets.js";
import { minePfpGroups } from "../../mining/plans/pfp.js";
import { pack, queryOf, total } from "../mining/kernels/helpers.js";
import { hasRealData, realData } from "../support/real-data.js";

function linesOf(path) {
  const bytes = readFileSync(realData(path));
  return (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().trim().split("\n");
}

function numbered(lists) {
  const numbers = new Map();
  const numberOf = (item) => numbers.get(item) ?? numbers.set(item, numbers.size).size - 1;
  return pack(
    lists.map((list) =>
      list
        .map((item) => item.trim())
        .filter(Boolean)
        .map(numberOf),
    ),
  );
}

const basketsOf = (path) =>
  numbered(linesOf(path).map((line) => line.split(path.endsWith(".csv") ? "," : " ")));

function casts() {
  const rows = linesOf("films/title.principals.tsv.gz").slice(1);
  const byTitle = new Map();
  for (const [title, , person] of rows.map((row) => row.split("\t"))) {
    byTitle.set(title, [...(byTitle.get(title) ?? []), person]);
  }
  return numbered([...byTitle.values()]);
}

function eachWay(baskets, changes) {
  return [
    mineItemsets(baskets, queryOf({ ...changes, miner: "eclat" })),
    mineItemsets(baskets, queryOf({ ...changes, miner: "fpgrowth" })),
    minePfpGroups(baskets, queryOf(changes), 4),
  ];
}

describe.runIf(hasRealData)("the kernels on real data", () => {
  it.each([
    ["retail/groceries.csv", 99, 333n, 82_103],
    ["retail/groceries.csv", 10, 13_492n, 339_547],
    ["fimi/retail.dat.gz", 89, 7589n, 1_859_296],
    ["fimi/T10I4D100K.dat.gz", 500, 1073n, 1_257_955],
    ["fimi/mushroom.dat.gz", 2438, 2735n, 8_192_060],
    ["fimi/chess.dat.gz", 2877, 622n, 1_839_242],
  ])("list %s at count %i", (path, minCount, itemsets, sum) => {
    for (const mined of eachWay(basketsOf(path), { minCount })) {
      expect([total(mined), mined.itemsets.counts.reduce((a, b) => a + b)]).toEqual([itemsets, sum]);
    }
  });

  it.each([
    ["fimi/retail.dat.gz", 4, "all", 4_106_008n],
    ["fimi/T10I4D100K.dat.gz", 10, "all", 411_365n],
    ["fimi/chess.dat.gz", 1279, "all", 6_439_702n],
    ["fimi/mushroom.dat.gz", 407, "all", 3_755_511n],
    ["fimi/connect.dat.gz", 47_290, "all", 4_129_839n],
    ["retail/groceries.csv", 99, "maximal", 243n],
    ["retail/groceries.csv", 10, "closed", 13_464n],
    ["retail/groceries.csv", 10, "maximal", 7794n],
  ])("count %s at count %i, kind %s", (path, minCount, kind, itemsets) => {
    for (const mined of eachWay(basketsOf(path), { minCount, kind, countOnly: true })) {
      expect(total(mined)).toBe(itemsets);
    }
  });

  it("find the closed casts of films where listing every itemset cannot", () => {
    const films = casts();
    for (const mined of eachWay(films, { minCount: 3, kind: "closed" })) expect(total(mined)).toBe(12_179n);
    for (const mined of eachWay(films, { minCount: 3, countOnly: true }))
      expect(total(mined)).toBe(183_539_758n);
    expect(() => mineItemsets(films, queryOf({ minCount: 3 }))).toThrow(/More than 10,000,000 itemsets/);
  });
});
