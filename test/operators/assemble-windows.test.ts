import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assembleWindows, CAUGHT_UP, MissingResults } from "../../operators/assemble-windows.js";
import { endRecord, resultRecords } from "../../pipelines/topics/result-records.js";
import { drive, itKeepsTheRxContract } from "./harness.js";

const itemset = (id) => ({ items: [id], labels: [id.toUpperCase()], count: 2, support: 0.5 });

const resultOf = (end, ids, rules = null) => ({
  ...{
    window: { start: end - 10, end },
    baskets: 4,
    minCount: 2,
    highestCount: 2,
    approximate: false,
    failure: null,
  },
  ...{ bySize: [BigInt(ids.length)], summary: { plan: "son" }, itemsets: ids.map(itemset), rules },
});

const RESULTS = [
  resultOf(-10, ["a", "b"]),
  resultOf(0, []),
  resultOf(30, ["c"], [{ count: 2 }, { count: 3 }]),
];
const [FIRST, SECOND, THIRD] = ["", "-10", "0"].map((previous, at) => [
  ...resultRecords(RESULTS[at], previous),
]);
const LOG = [...FIRST, ...SECOND, ...THIRD, endRecord("30")];

function assemble(records, after = "") {
  const driven = drive(assembleWindows(after));
  for (const input of [...records.map((record) => [record]), CAUGHT_UP]) driven.source.next(input);
  const { values: windows, ending } = driven;
  return { windows, hasEnded: ending === "complete", isMissingRecords: ending instanceof MissingResults };
}

const WHOLE = { windows: RESULTS, hasEnded: true, isMissingRecords: false };

describe("assembleWindows", () => {
  itKeepsTheRxContract(
    () => assembleWindows(""),
    () => [FIRST],
  );

  it("gives each window once and in order, however its records are repeated and shuffled", () => {
    const logs = fc.shuffledSubarray([...LOG, ...LOG], { minLength: 2 * LOG.length });
    fc.assert(
      fc.property(logs, (log) => void expect(assemble(log)).toEqual(WHOLE)),
      { seed: 3, numRuns: 300 },
    );
  });

  it("holds a window back until it is closed", () => {
    expect(assemble(FIRST.slice(0, -1))).toEqual({ windows: [], hasEnded: false, isMissingRecords: false });
    expect(assemble(FIRST)).toEqual({ windows: [RESULTS[0]], hasEnded: false, isMissingRecords: false });
  });

  it("never passes over a missing record, and says that there is one", () => {
    for (const lost of LOG.slice(0, -1)) {
      const windows = RESULTS.filter(({ window }) => window.end < lost.window.end);
      const log = LOG.filter((record) => record !== lost);
      expect(assemble([...log, ...log])).toEqual({ windows, hasEnded: false, isMissingRecords: true });
    }
  });

  it("begins after a given window", () => {
    expect(assemble(LOG, "-10")).toEqual({ ...WHOLE, windows: RESULTS.slice(1) });
  });

  it("ends with no window", () => {
    expect(assemble([endRecord("")])).toEqual({ ...WHOLE, windows: [] });
  });
});
