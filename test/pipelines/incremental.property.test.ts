import fc from "fast-check";
import { from, lastValueFrom, toArray } from "rxjs";
import { describe, expect, it } from "vitest";
import { mine } from "../../pipelines/api/index.js";
import { findItemsets, windowBaskets } from "../../pipelines/api/operators.js";
import { anyThreshold, thresholdOption } from "../support/arbitraries.js";
import { MOODS, restlessBaskets } from "../support/restless-baskets.js";

const between = (min, max) => fc.integer({ min, max });
const finelySliding = fc.oneof(
  fc
    .tuple(between(4, 7), between(1, 3), between(0, 2))
    .map(([panes, step, more]) => `sliding:${panes * step + more}/${step}`),
  between(1, 5).map((step) => `cumulative:${step}`),
);
const anyQuery = fc.record(
  {
    kind: fc.constantFrom("all", "closed", "maximal"),
    minSize: between(1, 2),
    maxSize: between(2, 4),
    top: between(1, 12),
    with: fc.constantFrom("1", "3", "none"),
    maxItemsets: between(10, 60),
    ending: fc.constantFrom({ minConfidence: 0.6 }, { countOnly: true }),
  },
  { requiredKeys: [] },
);

/** The windows that came, and why no more did. */
async function outcomeOf(baskets, options) {
  const windows = [];
  const onWindow = (window) => void windows.push(window);
  const error = await mine(baskets, { ...options, time: "year", threads: 1, onWindow }).then(
    () => null,
    String,
  );
  return {
    error,
    answers: windows.map(({ summary, ...answer }) => answer),
    miners: windows.map(({ summary }) => summary.miner),
  };
}

describe("mining incrementally", () => {
  it.each(Object.keys(MOODS))(
    "equals mining from nothing under any options, on data that %s",
    async (mood) => {
      const miners = [];
      const property = fc.asyncProperty(
        fc.nat(),
        finelySliding,
        fc.option(anyThreshold),
        anyQuery,
        async (seed, window, threshold, { ending, ...query }) => {
          const baskets = restlessBaskets(mood, seed, 40).map(({ time, items }) => ({
            time: 1990 + time,
            items,
          }));
          const options = {
            window,
            ...(threshold ? thresholdOption(threshold) : { top: 5 }),
            ...query,
            ...ending,
          };
          const [followed, fromNothing] = [
            await outcomeOf(baskets, options),
            await outcomeOf(baskets, { ...options, plan: "single" }),
          ];
          expect([followed.error, followed.answers]).toEqual([fromNothing.error, fromNothing.answers]);
          expect(fromNothing.miners).not.toContain("incremental");
          miners.push(...followed.miners);
        },
      );
      await fc.assert(property, { seed: 15, numRuns: 70 });
      expect(miners.filter((miner) => miner === "incremental").length).toBeGreaterThan(0.7 * miners.length);
    },
  );

  it("is what the library's operators do too", async () => {
    const baskets = restlessBaskets("drifts", 1).map(({ items }) => items);
    const operators = [windowBaskets({ window: "sliding:40/2" }), findItemsets({ minCount: 3 })];
    const windows = await lastValueFrom(from(baskets).pipe(...operators, toArray()));
    const due = await mine(baskets, { window: "sliding:40/2", minCount: 3, plan: "single" });
    expect(windows.map(({ itemsets }) => itemsets)).toEqual(due.map(({ itemsets }) => itemsets));
    expect(new Set(windows.map(({ summary }) => summary.miner))).toEqual(new Set(["incremental"]));
  });

  it("gives each window its changes, where they are asked for", async () => {
    const windows = await mine([["a"], ["a", "b"], ["b"]], {
      window: "sliding:2/1",
      minCount: 1,
      maxSize: 1,
      changes: true,
    });
    expect(
      windows.map((window) =>
        window.changes().map(({ change, items, count }) => `${change} ${items} ${count}`),
      ),
    ).toEqual([
      ["added a 1"],
      ["changed a 2", "added b 1"],
      ["changed b 2", "changed a 1"],
      ["changed b 1", "removed a 1"],
    ]);
  });
});
