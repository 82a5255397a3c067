import { describe, expect, it } from "vitest";
import { mineItemsets } from "../../mining/mine-itemsets.js";
import { mineSample } from "../../mining/plans/sample.js";
import { mineToivonen } from "../../mining/plans/toivonen.js";
import { count, packBaskets, queryWith, range, settingsWith, support } from "../mining/plans/fixtures.js";
import { runPlan } from "../mining/plans/run-plan.js";
import { hasRealData } from "../support/real-data.js";
import { films, groceries } from "./plain-baskets.js";

const data = hasRealData ? { films: films(), groceries: groceries() } : {};
const inEight = (name) => range(8).map((part) => data[name].filter((_, index) => index % 8 === part));
const totals = (counts) => [counts.length, counts.reduce((sum, value) => sum + value, 0)];

describe.runIf(hasRealData)("plans over eight partitions of real data", () => {
  it.each([
    ["films", "son", count(40), 484, "son"],
    ["films", "son", count(10), 3449, "son"],
    ["films", "son", count(8), 4276, "single"],
    ["films", "son", support("0.05%"), 1857, "son"],
    ["films", "levelwise", count(8), 4276, "levelwise"],
    ["groceries", "son", count(10), 13_492, "son"],
    ["groceries", "levelwise", support("0.1%"), 13_492, "levelwise"],
  ])("mine %s by %s at %o", async (name, plan, threshold, itemsets, ran) => {
    const run = await runPlan(inEight(name), settingsWith({ plan, threshold }));
    const gathered = await runPlan(inEight(name), settingsWith({ plan: "single", threshold }));
    expect(run.itemsets()).toHaveLength(itemsets);
    expect(run.itemsets()).toEqual(gathered.itemsets());
    expect(run.summary.plan).toBe(ran);
    expect(run.summary.fallback === null).toBe(ran === plan);
  });

  it("gather the films for their closed itemsets at count 3", async () => {
    const run = await runPlan(inEight("films"), settingsWith({ threshold: count(3), kind: "closed" }));
    expect(run.itemsets()).toHaveLength(12_179);
  });
});

describe.runIf(hasRealData).each(["apriori", "pcy"])("%s on real data", (miner) => {
  const mine = (name, changes) => mineItemsets(packBaskets(data[name]), queryWith({ miner, ...changes }));

  it.each([
    ["films", { minCount: 5 }, [270_313, 1_438_606]],
    ["films", { minCount: 3, maxSize: 2 }, [14_158, 129_115]],
    ["groceries", { minCount: 10 }, [13_492, 339_547]],
  ])("mines %s with %o", (name, changes, expected) => {
    const mined = mine(name, changes);
    expect(totals(mined.itemsets.counts)).toEqual(expected);
    expect(mined.miner).toBe(miner);
  });

  it.each([
    ["groceries", 10, "closed", 13_464],
    ["groceries", 10, "maximal", 7794],
    ["films", 3, "closed", 12_179],
  ])("mines %s at count %i for its %s itemsets", (name, minCount, kind, expected) => {
    expect(mine(name, { minCount, kind }).itemsets.counts).toHaveLength(expected);
  });

  it("stops on the films at count 3", () => {
    expect(() => mine("films", { minCount: 3 })).toThrow(/More than 10,000,000 itemsets/);
  });
});

describe.runIf(hasRealData)("sampling real data", () => {
  const sampling = { seed: 1, share: null };

  it.each([
    ["groceries", 99, [333, 82_103]],
    ["groceries", 10, [13_492, 339_547]],
    ["films", 18, [1857, 62_439]],
  ])("mines %s at count %i: all by Toivonen, most from a sample", (name, minCount, expected) => {
    const baskets = packBaskets(data[name]);
    const exact = mineToivonen(baskets, queryWith({ minCount }), sampling);
    expect(totals(exact.mined.itemsets.counts)).toEqual(expected);
    expect(exact.summary.plan).toBe("toivonen");
    const { counts } = mineSample(baskets, queryWith({ minCount }), sampling).mined.itemsets;
    expect(counts.length).toBeGreaterThan(0.9 * expected[0]);
    expect(counts.length).toBeLessThanOrEqual(expected[0]);
  });
});
