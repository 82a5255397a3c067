import { expect, it } from "vitest";
import { ResultsReader } from "../../../pipelines/topics/results-reader.js";

/** A results topic of empty windows, given by their ends. Each follows the one that ends 1 earlier. */
function readerOf(ends) {
  const records = ends.map((end, offset) => ({
    offset,
    key: String(end),
    damage: null,
    value: { version: 1, previous: end > 1 ? String(end - 1) : "", totals: { itemsets: 0, failure: null } },
  }));
  const ports = {
    admin: { ranges: async () => [{ start: 0, end: records.length }] },
    reader: { between: ({ offset }) => [records.slice(offset)] },
    codecs: { ownDecoder: () => ({ decode: ({ value }) => value }) },
  };
  return new ResultsReader(ports, "job.results", new AbortController().signal);
}

it.each([
  ["in order", [1, 2, 3, 4], 2],
  ["when a replaced reconciler has repeated the one before", [1, 2, 3, 4, 3], 2],
])("begins early enough for the latest window, %s", async (_, ends, offset) => {
  expect(await readerOf(ends).latest("")).toEqual({ offset, after: "2", hiddenUpTo: 3 });
});
