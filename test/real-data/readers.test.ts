import { describe, expect, it } from "vitest";
import { itemsetsOf } from "../sources/imdb/itemsets.js";
import { read } from "../sources/read.js";
import { hasRealData, realData } from "../support/real-data.js";

const INVOICES = { basketColumn: "InvoiceNo", itemColumn: "StockCode" };

/** How many itemsets there are, and the sum of their counts. */
function mined(sets, itemCount, minCount, maxSize = Number.POSITIVE_INFINITY) {
  const { counts } = itemsetsOf({ baskets: sets, ids: { length: itemCount } }, minCount, maxSize).itemsets;
  return [counts.length, counts.reduce((sum, count) => sum + count, 0)];
}

describe.runIf(hasRealData)("the readers on real data", () => {
  it.each([
    ["letterboxd-layout/actors.csv.gz", {}, 10, ["letterboxd", 35_388, 3449, 82_870]],
    ["retail/groceries.csv", {}, 99, ["baskets", 9835, 333, 82_103]],
    ["retail/groceries.csv", {}, 10, ["baskets", 9835, 13_492, 339_547]],
    ["retail/online-retail.csv.gz", INVOICES, 259, ["table", 25_900, 1087, 465_482]],
    ["fimi/retail.dat.gz", {}, 89, ["baskets", 88_162, 7589, 1_859_296]],
    ["fimi/T10I4D100K.dat.gz", {}, 500, ["baskets", 100_000, 1073, 1_257_955]],
    ["fimi/mushroom.dat.gz", {}, 2438, ["baskets", 8124, 2735, 8_192_060]],
    ["fimi/chess.dat.gz", {}, 2877, ["baskets", 3196, 622, 1_839_242]],
  ])("reads %s with %j, mined at count %i", async (path, options, minCount, expected) => {
    const { format, sets, source, warnings } = await read(realData(path), options);
    expect([format, sets.length, ...mined(sets, source.vocabulary.size, minCount)]).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  it("puts the invoices in their windows of 28 days", async () => {
    const { sets, times, source } = await read(realData("retail/online-retail.csv.gz"), {
      ...INVOICES,
      timeColumn: "InvoiceDate",
    });
    const windowOf = (time) => Math.floor(time / (28 * 86_400_000));
    const windows = [...new Set(times.map(windowOf))].map((window) =>
      mined(
        sets.filter((_, i) => windowOf(times[i]) === window),
        source.vocabulary.size,
        40,
        3,
      ),
    );
    const total = (column) => windows.reduce((sum, figures) => sum + figures[column], 0);
    expect([windows.length, total(0), total(1)]).toEqual([15, 5545, 333_169]);
  });
});
