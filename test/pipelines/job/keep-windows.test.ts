import { expect, it } from "vitest";
import { trimResults } from "../../../pipelines/job/keep-windows.js";
import { BasketflowError } from "../../../schemas/errors.js";

it.each([
  ["alone", 0],
  ["while another trimmer removes what it is reading", 3],
])("leaves the last windows at the job's end, %s", async (_, removedMeanwhile) => {
  const records = Array.from({ length: 10 }, (_, offset) => ({
    offset,
    key: String(offset + 1),
    damage: null,
    value: { version: 1, previous: offset > 0 ? String(offset) : "", totals: { itemsets: 0, failure: null } },
  }));
  let start = 0;
  const warnings = [];
  const ports = {
    admin: {
      ends: async () => [records.length],
      ranges: async () => [{ start, end: records.length }],
      purge: async (_, [offset]) => (start = Math.max(start, offset)),
    },
    reader: {
      between({ offset }) {
        start = Math.max(start, removedMeanwhile);
        if (offset < start) throw new BasketflowError("RECORDS_LOST", "The records are gone.");
        return [records.slice(offset)];
      },
    },
    codecs: { ownDecoder: () => ({ decode: ({ value }) => value }) },
    clock: { sleep: async () => {} },
    log: { warn: (message) => warnings.push(message) },
  };
  const job = { ports, settings: { options: { keepWindows: 2 } }, topics: { results: "job.results" } };
  await trimResults(job, new AbortController().signal);
  expect([start, warnings]).toEqual([8, []]);
});
