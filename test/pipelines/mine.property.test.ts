import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mine } from "../../pipelines/api/index.js";
import { MINERS } from "../../schemas/data/mining.js";
import { anyThreshold, anyWindow, shuffledRows, someItems, thresholdOption } from "../support/arbitraries.js";
import { ofKind } from "../support/brute-force.js";
import { folderWith } from "../support/command.js";
import { comparable, referenceResults } from "../support/reference-windows.js";

const how = fc.record({
  plan: fc.constantFrom("auto", "single", "son", "son", "levelwise", "pfp", "toivonen"),
  miner: fc.constantFrom(...MINERS),
  partitions: fc.integer({ min: 1, max: 9 }),
});
const baskets = fc.array(someItems(), { minLength: 1, maxLength: 40, size: "max" });
const byPosition = (lists) => lists.map((items, time) => ({ items, time }));

describe("the pipeline against brute force", () => {
  it("is exact for any order of rows, window, partition count and threshold", async () => {
    const file = join(folderWith(), "rows.csv");
    const columns = { basketColumn: "basket", itemColumn: "item", time: "year", timeColumn: "year" };
    const plans = new Set();
    await fc.assert(
      fc.asyncProperty(
        shuffledRows,
        anyWindow,
        anyThreshold,
        how,
        async (data, window, threshold, method) => {
          const lines = data.rows.map(({ basket, item, time }) => `${basket},${item},${time}\n`);
          writeFileSync(file, `basket,item,year\n${lines.join("")}`);
          const found = await mine(file, { ...columns, window, ...thresholdOption(threshold), ...method });
          expect(found.map(comparable)).toEqual(referenceResults(data.baskets, { window, ...threshold }));
          for (const { summary } of found) plans.add(summary.plan);
        },
      ),
      { seed: 20261221, numRuns: 300 },
    );
    expect([...plans].sort()).toEqual(["levelwise", "pfp", "single", "son", "toivonen"]);
  });

  it("is exact by position, with empty baskets", async () => {
    await fc.assert(
      fc.asyncProperty(baskets, anyWindow, anyThreshold, how, async (lists, window, threshold, method) => {
        const found = await mine(lists, { window, ...thresholdOption(threshold), ...method });
        expect(found.map(comparable)).toEqual(referenceResults(byPosition(lists), { window, ...threshold }));
      }),
      { seed: 2, numRuns: 300 },
    );
  });

  it("gives each kind, size, item and top under every plan", async () => {
    const wanted = fc.record(
      {
        kind: fc.constantFrom("all", "closed", "maximal"),
        minSize: fc.integer({ min: 1, max: 2 }),
        top: fc.integer({ min: 1, max: 12 }),
        with: fc.subarray(["a", "b"], { minLength: 1 }),
      },
      { requiredKeys: ["kind"] },
    );
    await fc.assert(
      fc.asyncProperty(baskets, anyThreshold, wanted, how, async (lists, threshold, filters, method) => {
        const [found] = await mine(lists, { ...thresholdOption(threshold), ...filters, ...method });
        const [{ itemsets }] = referenceResults(byPosition(lists), threshold);
        const expected = ofKind(itemsets, filters.kind)
          .filter(({ items }) => items.length >= (filters.minSize ?? 1))
          .filter(({ items }) => (filters.with ?? []).every((item) => items.includes(item)))
          .slice(0, filters.top);
        expect(comparable(found).itemsets).toEqual(expected);
      }),
      { seed: 3, numRuns: 500 },
    );
  });
});
