import { describe, expect, it } from "vitest";
import { mine } from "../../pipelines/api/index.js";
import { answerOf, finishedJob, topicWith, windowsOf, withRegistry } from "../pipelines/kafka/jobs.js";
import { hasRealData, realData } from "../support/real-data.js";
import { describeBroker } from "../support/stack.js";

const ORDERS = { basketColumn: "InvoiceNo", itemColumn: "StockCode" };

/** Replays once, and holds each job on that topic against its known figures and against `mine`. */
async function expectFigures(name, reading, replaying, jobs) {
  const topic = await topicWith(realData(name), { ...reading, ...replaying, partitions: 8 }, withRegistry());
  for (const [options, figures] of jobs) {
    const windows = (await windowsOf(await finishedJob(topic, options))).map(answerOf);
    const itemsets = windows.flatMap((window) => window.itemsets);
    expect({
      windows: windows.length,
      baskets: windows[0].baskets,
      itemsets: itemsets.length,
      sum: itemsets.reduce((sum, { count }) => sum + count, 0),
    }).toMatchObject(figures);
    expect(windows).toEqual((await mine(realData(name), { ...reading, ...options })).map(answerOf));
  }
}

describe.runIf(hasRealData)("real data", () => {
  describeBroker("through replay, run and subscribe with 8 partitions", () => {
    it("gives the films' itemsets, also where SON's local threshold would be 1", () =>
      expectFigures("films", {}, {}, [
        [{ minCount: 10 }, { windows: 1, baskets: 35_388, itemsets: 3449, sum: 82_870 }],
        [{ minCount: 8 }, { windows: 1, baskets: 35_388, itemsets: 4276 }],
        [{ minSupport: "0.05%" }, { windows: 1, baskets: 35_388, itemsets: 1857, sum: 62_439 }],
      ]));

    it("gives the films' windows of years", () =>
      expectFigures("films", { time: "year" }, {}, [
        [
          { window: "tumbling:10", minCount: 8 },
          { windows: 13, itemsets: 4105, sum: 59_109 },
        ],
        [
          { window: "sliding:10/5", minCount: 8 },
          { windows: 26, itemsets: 8389, sum: 120_584 },
        ],
        [
          { window: "cumulative:25", minCount: 8 },
          { windows: 5, itemsets: 11_262, sum: 248_182 },
        ],
      ]));

    it("gives the same casts from Letterboxd's layout", () =>
      expectFigures("letterboxd-layout/actors.csv.gz", {}, { pack: true }, [
        [{ minCount: 10 }, { windows: 1, baskets: 35_388, itemsets: 3449, sum: 82_870 }],
      ]));

    it("gives the itemsets of the online orders, whole and in windows of 28 days", () =>
      expectFigures(
        "retail/online-retail.csv.gz",
        { ...ORDERS, time: "timestamp", timeColumn: "InvoiceDate" },
        {},
        [
          [{ minSupport: "1%" }, { windows: 1, baskets: 25_900, itemsets: 1087, sum: 465_482 }],
          [
            { window: "tumbling:28d", minCount: 40, maxSize: 3 },
            { windows: 15, itemsets: 5545, sum: 333_169 },
          ],
        ],
      ));
  });
});
