import fc from "fast-check";
import { lastValueFrom, toArray } from "rxjs";
import { describe, expect, it } from "vitest";
import { assertAgreement } from "../../pipelines/tools/sweep/assert-agreement.js";
import { sweep } from "../../pipelines/tools/sweep.js";
import { repeat, resultOf } from "../cli/output/results.js";

const baskets = fc.sample(fc.subarray([..."abcdefgh"], { minLength: 1 }), { seed: 7, numRuns: 200 });
const run = (input, options) => lastValueFrom(sweep(input, { threads: 1, ...options }).pipe(toArray()));
const inSeries = (runs, name) => runs.filter(({ series }) => series === name);

describe("a sweep", () => {
  it("mines each threshold with each plan and miner, highest threshold first", async () => {
    const options = {
      supports: "7%, 0.25",
      counts: [50, 30],
      plans: "single,son",
      miners: ["apriori", "eclat"],
      shares: [1],
    };
    const runs = inSeries(await run(baskets, options), "threshold");
    const algorithms = ["single apriori", "single eclat", "son apriori", "son eclat"];
    expect(runs.map(({ minCount, plan, miner }) => `${minCount} ${plan} ${miner}`)).toEqual(
      [50, 30, 14].flatMap((count) => algorithms.map((name) => `${count} ${name}`)),
    );
    for (const { minCount, outcome } of runs)
      expect(outcome.bySize).toEqual(resultOf(baskets, minCount).bySize);
  });

  it("reads an input that can be read only once", async () => {
    const runs = await run(baskets.values(), { counts: [20, 40] });
    expect(runs.map((each) => each.baskets)).toEqual([200, 200, 50, 100, 150, 200]);
  });

  it("spreads a share over the whole input, at the same support", async () => {
    const runs = await run([...repeat(40, ["early"]), ...repeat(40, ["late"])], {
      counts: [40],
      shares: "25%",
    });
    expect(inSeries(runs, "share")).toMatchObject([
      { share: 0.25, baskets: 20, minCount: 10, outcome: { bySize: [2n] } },
    ]);
  });

  it("reports a threshold that explodes, and goes on", async () => {
    const long = Array.from({ length: 30 }, (_, i) => `item ${i}`);
    const runs = await run([...repeat(2, long), ...repeat(9, ["a"])], {
      counts: [2, 9],
      maxItemsets: 1000,
      shares: [1],
    });
    expect(runs.map(({ minCount, failure }) => [minCount, failure])).toEqual([
      [9, null],
      [2, expect.stringContaining("--max-itemsets")],
      [9, null],
    ]);
  });

  it("chooses a range that runs from few itemsets to many, and stops short of an explosion", async () => {
    const long = Array.from({ length: 30 }, (_, i) => `item ${i}`);
    const runs = inSeries(await run([...baskets, ...repeat(3, long)], { maxItemsets: 2000 }), "threshold");
    const totals = runs.map(({ outcome }) => Number(outcome.bySize.reduce((a, b) => a + b, 0n)));
    expect(runs.length).toBeGreaterThanOrEqual(6);
    expect(runs.at(-1).minCount).toBe(4);
    expect(totals[0]).toBeGreaterThan(0);
    expect(totals[0] * 5).toBeLessThan(totals.at(-1));
  });

  it("still has a threshold when nothing repeats", async () => {
    expect(inSeries(await run([["a"], ["b"]], {}), "threshold")).toMatchObject([
      { minCount: 2, failure: null },
    ]);
  });

  it("gives a sample's size only to the plans that draw one", async () => {
    const runs = await run(baskets, { counts: [20], plans: "sample,single", planSample: "10%", shares: [1] });
    expect(runs.map(({ outcome }) => outcome.approximate)).toEqual([true, false, true, false]);
  });

  it.each([
    [{ supports: "1%,0" }, "--supports must be"],
    [{ counts: "5,,6" }, "--counts must be"],
    [{ miners: "eclat,magic" }, "--miners must be"],
    [{ shares: "200%" }, "--shares must be"],
    [{ planSample: 0.1 }, "--plan-sample needs"],
    [{ window: "tumbling:5" }, 'unknown option "window"'],
  ])("refuses %o before it reads", async (options, message) => {
    await expect(run("no such file", options)).rejects.toThrow(message);
  });

  it("refuses an input with no basket", async () => {
    await expect(run([].values(), {})).rejects.toThrow("no basket");
  });
});

describe("the check that algorithms agree", () => {
  const { itemsets } = resultOf([["a", "b"]], 1);
  const answer = (miner, rows) => ({ trial: { plan: "auto", miner, minCount: 1 }, itemsets: rows });

  it.each([
    ["a missing itemset", itemsets.slice(0, 2), "nothing more"],
    ["another count", itemsets.with(2, { ...itemsets[2], count: 2 }), '["a","b"] 2 times'],
    ["another item", itemsets.with(2, { ...itemsets[2], items: ["a", "c"] }), '["a","c"] 1 times'],
  ])("catches %s", (_, rows, found) => {
    expect(() => assertAgreement(answer("pcy", itemsets), answer("eclat", rows))).toThrow(
      expect.objectContaining({
        code: "ANSWERS_DIFFER",
        message: expect.stringContaining(`eclat found ${found}`),
      }),
    );
  });
});
