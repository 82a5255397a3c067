import fc from "fast-check";
import { expect, it } from "vitest";
import { mine, run } from "../../../pipelines/api/index.js";
import { MINERS } from "../../../schemas/data/mining.js";
import { writeSampleDump } from "../../../sources/sample/sample-dump.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { bruteForce } from "../../support/brute-force.js";
import { folderWith } from "../../support/command.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import {
  answerOf,
  basketsOf,
  finishedJob,
  lineOf,
  topicWith,
  windowsOf,
  withoutRegistry,
  withRegistry,
} from "./jobs.js";

const SEED = Number(process.env.BASKETFLOW_TEST_SEED ?? 1);
const PLANS = ["auto", "son", "levelwise", "single"];
const HOUR = 3_600_000;

/** One for each job on a topic. The first is what brute force lists. */
const QUERIES = [
  { minCount: 3 },
  { minSupport: "12%", kind: "closed" },
  { minCount: 2, kind: "maximal" },
  { top: 7 },
  { minCount: 2, with: ["b"] },
  { minSupport: 0.1, minSize: 2, maxSize: 3 },
  {},
  { minCount: 3, minConfidence: 0.6, maxConsequent: 2, where: ["lift>=1"], sort: "conviction" },
  { top: 4, minSize: 2, kind: "closed", minConfidence: 0.5, dropRedundant: true },
];

const WINDOWS = {
  position: ["all", "tumbling:70", "sliding:90/40", "cumulative:60", "sliding:20/50"],
  timestamp: ["tumbling:1d", "sliding:36h/24h", "cumulative:1d", "all"],
};

/** Times are in no order, and lie on both sides of 1970. Some baskets are empty, and some have no time. */
const timedBaskets = fc.array(
  fc.record({
    items: fc.array(fc.constantFrom(..."aaabbbccddefg", "é", "10", "9"), { maxLength: 6 }),
    time: fc.option(
      fc.integer({ min: -40, max: 50 }).map((hour) => new Date(hour * HOUR)),
      { nil: undefined, freq: 20 },
    ),
  }),
  { minLength: 120, maxLength: 220 },
);

function basketsIn(window, baskets, clock) {
  const isInside = (time) => time >= (window.start ?? -Infinity) && time < window.end;
  return baskets
    .filter(
      ({ time }, position) => window === null || isInside(clock === "position" ? position : time?.getTime()),
    )
    .map(({ items }) => items);
}

describeBroker("the answers of a job", () => {
  it.each([
    ["position", 3, false, withRegistry, 0],
    ["timestamp", 5, true, withoutRegistry, 1],
  ])(
    "equal mine's and brute force's by %s, in %i partitions",
    async (time, partitions, pack, cluster, turn) => {
      const [baskets] = fc.sample(timedBaskets, { seed: SEED + turn, numRuns: 1 });
      const topic = await topicWith(baskets, { time, partitions, pack }, cluster());
      const pick = (list, index) => list[(index + SEED + turn) % list.length];
      // The jobs share their topic, and run at the same time.
      await Promise.all(
        QUERIES.map(async (query, index) => {
          const asked = { ...query, window: pick(WINDOWS[time], index) };
          const how = {
            plan: pick(PLANS, index + (index >> 2)),
            miner: pick(MINERS, 2 * index + (index >> 2)),
          };
          const windows = (await windowsOf(await finishedJob(topic, { ...asked, ...how }))).map(answerOf);
          const name = JSON.stringify({ ...asked, ...how });
          expect(
            windows.flatMap(({ itemsets }) => itemsets),
            name,
          ).not.toEqual([]);
          expect(windows, name).toEqual((await mine(baskets, { ...asked, time, threads: 1 })).map(answerOf));
          if (index > 0) return;
          for (const { window, itemsets } of windows)
            expect(itemsets, name).toMatchObject(
              bruteForce(basketsIn(window, baskets, time), query.minCount),
            );
        }),
      );
    },
  );

  it("equal mine's by year, with the names of a dump", async () => {
    const dump = folderWith();
    await writeSampleDump(dump, { titles: 20_000, seed: SEED });
    const topic = await topicWith(dump, { time: "year", partitions: 4 });
    await Promise.all(
      ["tumbling:40", "sliding:60/30", "cumulative:50"].map(async (window) => {
        const windows = (await windowsOf(await finishedJob(topic, { window, minCount: 3 }))).map(answerOf);
        expect(windows.at(-1).itemsets[0].labels[0]).toMatch(/ /);
        expect(windows).toEqual((await mine(dump, { time: "year", window, minCount: 3 })).map(answerOf));
      }),
    );
  });

  it("count empty baskets, and are none for an empty input", async () => {
    const answersTo = async (baskets) =>
      windowsOf(await finishedJob(await topicWith(baskets), { minSupport: 0.5 }));
    const [some, blank, none] = await Promise.all([basketsOf("a | a b | |"), [[], []], []].map(answersTo));
    expect([some.map(lineOf), some[0].baskets]).toEqual([["all: a 2"], 4]);
    expect([blank.map(lineOf), blank[0].baskets]).toEqual([["all: "], 2]);
    expect(none).toEqual([]);
  });

  it("go on after a window that passes --max-itemsets", async () => {
    const long = Array.from({ length: 30 }, (_, item) => `i${item}`);
    const topic = await topicWith([["a"], ["a", "b"], long, long, ["a"], ["a", "c"]]);
    const job = await finishedJob(topic, { window: "tumbling:2", minCount: 2, maxItemsets: 1000 });
    const windows = await windowsOf(job);
    expect(windows.map(lineOf)).toEqual(["0-2: a 2", "2-4: ", "4-6: a 2"]);
    expect(windows.map(({ failure }) => failure)).toEqual([
      null,
      expect.stringMatching(/1,000.*--kind closed/),
      null,
    ]);
    // Changes are against the last window that had results, wherever the subscriber starts.
    const latest = await windowsOf(job, { from: "latest" });
    expect(latest.map(lineOf)).toEqual(["4-6: a 2"]);
    expect([windows[2].changes(), latest[0].changes()]).toEqual([[], []]);
  });
});

describeBroker("the settings of a job", () => {
  it.each(["pfp", "toivonen", "sample"])("cannot name the plan %s", async (plan) => {
    const error = await failureOf(run({ ...withoutRegistry(), topic: "unused", job: "unused", plan }));
    expect(error).toMatchObject(saying("BAD_OPTION", new RegExp(`plan: "${plan}" runs in one process only`)));
  });

  it("are taken when none is given, and otherwise must mean the same", async () => {
    const topic = await topicWith(basketsOf("a b | a"), {}, withRegistry());
    const job = await finishedJob(topic, { minSupport: "50%", window: "sliding:2/2" });
    const again = (options) => run({ ...topic, ...job, exitAtEnd: true, threads: 1, ...options });
    await again({});
    await again({ minSupport: 0.5, window: "tumbling:2", kind: "all" });
    expect((await windowsOf(job)).map(lineOf)).toEqual(["0-2: a 2, b 1, a+b 1"]);

    for (const [options, words] of [
      [{ minSupport: 0.6, window: "tumbling:2" }, /settings: minSupport is 0.5 there and 0.6 here\./],
      [{ minSupport: 0.5 }, /settings: window is tumbling:2 there and all here\./],
      [{ topic: "other" }, /topic is rows-\w+ there and other here/],
      [{ time: "year" }, /time is position there and year here/],
      [{ registry: "none" }, /uses a schema registry: name it with registry/],
      [{ job: uniqueName("job"), time: "year" }, /is timed by position, not year/],
    ])
      expect(await failureOf(again(options))).toMatchObject(saying("SETTINGS_DIFFER", words));
    expect(await failureOf(again({ job: uniqueName("job"), window: "tumbling:1h" }))).toMatchObject(
      saying("BAD_OPTION", /window is a duration, but the baskets are timed by position/),
    );
    expect(await failureOf(again({ sessionTimeout: "2h", exitAtEnd: false }))).toMatchObject(
      saying("BAD_OPTION", /sessionTimeout/),
    );
  });
});
