import { describe, expect, it } from "vitest";
import { listAt } from "../../schemas/data/item-lists.js";
import { read } from "../sources/imdb/dumps.js";
import { itemsetsOf } from "../sources/imdb/itemsets.js";
import { hasRealData, realData } from "../support/real-data.js";

const withShorts = { titleTypes: ["movie", "short"] };

describe.runIf(hasRealData)("real files in IMDb's layout", () => {
  it.each([
    ["imdb-head", {}, 5, Infinity, 1476, 644, 4582],
    ["imdb-head", withShorts, 10, Infinity, 5395, 2535, 49_735],
    ["imdb-raw", withShorts, 5, Infinity, 823, 3394, 32_328],
    ["imdb-tiny", {}, 2, Infinity, 7, 7, 19],
    ["films", {}, Math.ceil(35_388 * 0.0005), Infinity, 35_388, 1857, 62_439],
    ["films", {}, 10, Infinity, 35_388, 3449, 82_870],
    ["films", {}, 5, Infinity, 35_388, 270_313, 1_438_606],
    ["films", {}, 3, 2, 35_388, 14_158, 129_115],
  ])(
    "%s with %j at count %i gives the known figures",
    async (name, options, minCount, maxSize, ...figures) => {
      const result = await read(realData(name), options);
      const { counts } = itemsetsOf(result, minCount, maxSize).itemsets;
      expect([result.baskets.length, counts.length, counts.reduce((sum, count) => sum + count)]).toEqual(
        figures,
      );
    },
  );

  it("names the top pair of the films", async () => {
    const result = await read(realData("films"));
    const { itemsets } = itemsetsOf(result, 51);
    const pairs = Array.from(itemsets.counts, (_, index) => [...listAt(itemsets, index)]).filter(
      (items) => items.length === 2,
    );
    expect(pairs.map((items) => items.map((item) => result.labels[item]).sort())).toEqual([
      ["Bebe Daniels", "Harold Lloyd"],
    ]);
  });
});
