import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { answer } from "../../../mining/plans/answer.js";
import { propose } from "../../../mining/plans/propose.js";
import { reconcile } from "../../../mining/plans/reconcile.js";
import { MINERS } from "../../../schemas/data/mining.js";
import { bruteForce, inResultOrder } from "../../support/brute-force.js";
import {
  anyBasket,
  count,
  countIn,
  expectedFor,
  packBaskets,
  queryWith,
  range,
  settingsWith,
  support,
  times,
  unpackItemsets,
  unpackLists,
} from "./fixtures.js";
import { runPlan } from "./run-plan.js";

const anyPartitions = fc
  .array(
    fc.oneof(fc.array(anyBasket, { maxLength: 2 }), fc.array(anyBasket, { maxLength: 30, size: "max" })),
    {
      minLength: 1,
      maxLength: 6,
    },
  )
  .filter((partitions) => partitions.flat().length > 0);

const anySettings = fc
  .record({
    threshold: fc.oneof(
      fc.integer({ min: 1, max: 25 }).map(count),
      fc.integer({ min: 1, max: 100 }).map((percent) => support(`${percent}%`)),
    ),
    miner: fc.constantFrom(...MINERS),
    maxSize: fc.constantFrom(Infinity, Infinity, 1, 2, 3),
    kind: fc.constantFrom("all", "all", "all", "all", "closed", "maximal"),
    maxItemsets: fc.constantFrom(1e7, 1e7, 40),
  })
  .map(settingsWith);

/** Baskets written as words, a letter for each item. */
const spelled = (text) =>
  text.split(" ").map((word) => [...word].map((letter) => Number.parseInt(letter, 36) - 10));
const named = (itemsets) =>
  itemsets
    .map(({ items, count }) => `${items.map((item) => (item + 10).toString(36)).join("")}${count}`)
    .join(" ");
const dealt = (baskets) => range(2).map((part) => baskets.filter((_, index) => index % 2 === part));

describe.each(["auto", "son", "levelwise", "single"])("the %s plan", (plan) => {
  it("finds what brute force finds, however the baskets are partitioned", async () => {
    const ran = new Set();
    const holds = async (partitions, settings) => {
      const run = await runPlan(partitions, { ...settings, plan });
      const lists = partitions.flat();
      expect(run.itemsets()).toEqual(expectedFor(lists, queryWith({ ...settings, minCount: run.minCount })));
      expect(run.highestCount).toBe(Math.max(...range(8).map((item) => countIn(lists, [item]))));
      expect(run.found.itemsets?.counts.length ?? 0).toBeLessThanOrEqual(settings.maxItemsets);
      if (plan !== "auto") expect(run.summary.fallback === null).toBe(run.summary.plan === plan);
      ran.add(run.summary.plan);
    };
    await fc.assert(fc.asyncProperty(anyPartitions, anySettings, holds), { seed: 4, numRuns: 150 });
    expect(ran).toEqual(new Set([plan === "auto" ? "son" : plan, "single"]));
  });

  it.each([
    [
      "a support that floating point rounds up",
      dealt([...times(7, [0, 1]), ...times(93, [2])]),
      support("0.07"),
      "c93 a7 b7 ab7",
    ],
    ["a count equal to the threshold", dealt(spelled("x x y y")), support("0.5"), "x2 y2"],
    ["tied items in mixed order", dealt(spelled("ab ba cab bca")), count(2), "a4 b4 ab4 c2 ac2 bc2 abc2"],
    ["a short last chunk", [spelled("a a b c"), spelled("a")], support("0.6"), "a3"],
    ["one path", [spelled("wxy"), []], count(1), "w1 x1 y1 wx1 wy1 xy1 wxy1"],
  ])("is right about %s", async (_, partitions, threshold, expected) => {
    const run = await runPlan(partitions, settingsWith({ plan, threshold }));
    expect(named(run.itemsets())).toBe(expected);
    expect(run.summary.fallback).toBeNull();
  });

  it("gathers a few long baskets and lists none of their subsets", async () => {
    const run = await runPlan(
      times(2, [range(30)]),
      settingsWith({ plan, threshold: count(2), countOnly: true }),
    );
    expect(unpackLists(run.found.baskets).map((items) => new Set(items))).toEqual(
      times(2, new Set(range(30))),
    );
    expect(run.rounds.length).toBeLessThanOrEqual(3);
  });

  it("runs the same rounds whatever numbers the items have", async () => {
    const anyNumbers = fc.shuffledSubarray(range(8), { minLength: 8 });
    const holds = async (partitions, settings, numbers) => {
      const renumbered = (lists) => lists.map((list) => list.map((item) => numbers[item]));
      const asSet = (lists) => lists.map((list) => list.toSorted().join()).sort();
      const said = (run, rename) => ({
        proposals: run.proposals.map(({ declined, itemsets }) => [
          declined,
          asSet(rename(unpackLists(itemsets))),
        ]),
        requests: run.requests.map(({ kind, lists }) => [kind, asSet(rename(lists))]),
        summary: run.summary,
      });
      const first = await runPlan(partitions, { ...settings, plan });
      const second = await runPlan(partitions.map(renumbered), { ...settings, plan });
      expect(said(second, (lists) => lists)).toEqual(said(first, renumbered));
    };
    await fc.assert(fc.asyncProperty(anyPartitions, anySettings, anyNumbers, holds), {
      seed: 5,
      numRuns: 50,
    });
  });
});

describe("SON", () => {
  const three = settingsWith({ threshold: count(6) });

  it("counts only the proposals whose total is unknown and could be enough", async () => {
    const run = await runPlan([spelled("ab ab ab abc c c"), spelled("a a a b b")], three);
    expect(run.requests).toEqual([{ kind: "count", lists: [[1], [0, 1]] }]);
    expect(named(run.itemsets())).toBe("a7 b6");
    expect(run.summary).toMatchObject({ plan: "son", passes: 2, candidates: 4, falsePositives: 2 });
  });

  it("asks nothing when every count is known", async () => {
    const run = await runPlan([times(3, [0, 1]), times(4, [0, 1])], three);
    expect(run.rounds).toEqual([]);
    expect(named(run.itemsets())).toBe("a7 b7 ab7");
  });

  it("asks for the highest count when nothing is frequent", async () => {
    const run = await runPlan([spelled("a a b"), spelled("a a")], three);
    expect(run).toMatchObject({ rounds: ["items"], highestCount: 4, summary: { plan: "son" } });
  });

  it.each([
    [2, "threshold", /share of the threshold is 1/],
    [4, "budget", /would propose more than 1,000,000 itemsets/],
  ])("at count %i declines for its %s, and says why it gathered", async (minCount, declined, why) => {
    const run = await runPlan(
      [times(2, range(30)), times(4, [40])],
      settingsWith({ threshold: count(minCount) }),
    );
    expect(run.proposals.map((proposal) => proposal.declined)).toEqual([declined, null]);
    expect(run.summary).toMatchObject({ plan: "single", fallback: expect.stringMatching(why) });
  });

  it("refuses proposals that could have missed a frequent itemset", async () => {
    const madeForOne = propose(packBaskets(times(5, [0])), 1, three);
    await expect(reconcile([madeForOne, madeForOne], three, async () => [])).rejects.toThrow(/incomplete/);
  });
});

describe("gathering", () => {
  const partitions = [spelled("ab ab c"), spelled("ab d")];

  it.each([
    [{ kind: "closed" }, /closed itemsets/, 3],
    [{ top: 3 }, /--top/, 3],
    [{ threshold: null }, /threshold is chosen/, 5],
  ])("is the plan for %o, and a fallback only if another was named", async (changes, why, baskets) => {
    const settings = settingsWith({ threshold: count(2), ...changes });
    const run = await runPlan(partitions, settings);
    expect(run.proposals.map(({ declined }) => declined)).toEqual(["plan", "plan"]);
    expect(run.summary.fallback).toMatch(why);
    expect(unpackLists(run.found.baskets)).toHaveLength(baskets);
    expect((await runPlan(partitions, { ...settings, plan: "auto" })).summary.fallback).toBeNull();
  });

  it("sends equal baskets once", () => {
    const reply = answer(packBaskets(spelled("abc ba d")), {
      kind: "gather",
      lists: packBaskets([[9, 1, 0]]),
    });
    expect(unpackItemsets(reply)).toEqual([{ items: [0, 1], count: 2 }]);
  });

  it.each(["pfp", "toivonen", "sample"])("does not stand in for %s", async (plan) => {
    await expect(runPlan(partitions, settingsWith({ plan }))).rejects.toThrow(
      `--plan ${plan} runs in one process`,
    );
  });
});

describe("counting level by level", () => {
  it("takes a round for each size", async () => {
    const run = await runPlan(
      dealt(spelled("abc abc d")),
      settingsWith({ plan: "levelwise", threshold: count(2) }),
    );
    expect(run.rounds).toEqual(["items", "extend", "extend"]);
    expect(run.summary).toMatchObject({ passes: 3, candidates: 8, falsePositives: 1 });
  });

  it("extends to exactly the itemsets that occur and whose subsets are all given", () => {
    const triples = bruteForce([range(9)], 1).flatMap(({ items }) => (items.length === 3 ? [items] : []));
    const holds = (lists, missing) => {
      const given = triples.filter((triple) => !missing.includes(triple));
      const expected = bruteForce(lists, 1).filter(
        ({ items }) => items.length === 4 && !missing.some((triple) => countIn([items], triple) === 1),
      );
      const reply = answer(packBaskets(lists), { kind: "extend", lists: packBaskets(given) });
      expect(unpackItemsets(reply)).toEqual(expected.sort(inResultOrder));
    };
    const anyMissing = fc.subarray(triples, { maxLength: 20 });
    fc.assert(fc.property(fc.array(anyBasket), anyMissing, holds), { seed: 6, numRuns: 60 });
  });

  it("gathers when a partition has too many candidates to send", async () => {
    const partitions = [[range(2100)], range(2100).map((item) => [item])];
    const run = await runPlan(partitions, settingsWith({ plan: "levelwise", threshold: count(2) }));
    expect(run.summary.fallback).toBe("a partition has more than 2,000,000 candidates of 2 items");
    expect(run.itemsets()).toHaveLength(2100);
  });
});
