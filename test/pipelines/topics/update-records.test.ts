import fc from "fast-check";
import { from, lastValueFrom, toArray } from "rxjs";
import { describe, expect, it } from "vitest";
import { codecsOver } from "../../../infra/registry/codec.js";
import { assembleWindows, CAUGHT_UP, MissingResults } from "../../../operators/assemble-windows.js";
import { toWindowResult } from "../../../operators/query/window-result.js";
import { mineInput } from "../../../pipelines/mine.js";
import { lastUpdate, updateRecords } from "../../../pipelines/topics/update-records.js";
import { avroSchema, windowKey } from "../../../schemas/wire/records.js";
import { MOODS, restlessBaskets } from "../../support/restless-baskets.js";
import { answerOf } from "../kafka/jobs.js";

const codecs = codecsOver(null);
const [encoder, decoder] = [
  await codecs.encoder("results", avroSchema("update")),
  codecs.ownDecoder(avroSchema("update")),
];

/** In every third window, an item has another label. */
async function windowsOf(mood, seed) {
  const baskets = restlessBaskets(mood, seed, 30).map(({ items }) => items);
  const options = { window: "sliding:20/2", minCount: 3, minConfidence: 0.7, threads: 1 };
  const windows = await lastValueFrom(mineInput(baskets, options, {}, (window) => window).pipe(toArray()));
  return windows.map((window, index) => ({
    ...window,
    labels: window.ids.map((id) => (id === "2" && index % 3 === 0 ? "Two" : id)),
  }));
}

const recordsOf = (windows, isWhole, partBytes) =>
  windows.map((rows, index) => {
    const previous = index === 0 ? "" : windowKey(windows[index - 1].window);
    const before = index === 0 || isWhole(index) ? null : windows[index - 1];
    return updateRecords({ result: toWindowResult(rows), rows, previous, before }, partBytes).map((record) =>
      decoder.decode(encoder.encode(record)),
    );
  });
const assembled = (inputs, after = "") => lastValueFrom(from(inputs).pipe(assembleWindows(after), toArray()));

describe("a changelog", () => {
  it("gives back every window, with its rules and labels, from parts in any order and in both forms", async () => {
    const moods = fc.constantFrom(...Object.keys(MOODS));
    const property = fc.asyncProperty(
      moods,
      fc.nat(),
      fc.constantFrom(60, 1 << 19),
      async (mood, seed, partBytes) => {
        const windows = await windowsOf(mood, seed);
        const changes = recordsOf(windows, (index) => index % 7 === 0, partBytes);
        const halves = recordsOf(windows, () => true, partBytes).map((records) => records.slice(1));
        const inputs = changes.map((records, index) => [...halves[index].slice(0, -1), ...records].reverse());
        const results = await assembled([...inputs, [lastUpdate(windowKey(windows.at(-1).window))]]);
        expect(results.map(answerOf)).toEqual(windows.map(toWindowResult).map(answerOf));
      },
    );
    await fc.assert(property, { seed: 15, numRuns: 16 });
  });

  it("says in one edit that a list has not changed", async () => {
    const rows = (await windowsOf("hovers", 1))[10];
    const [part] = updateRecords({ result: toWindowResult(rows), rows, previous: "", before: rows }, 1000);
    expect(part.itemsets).toEqual([{ from: 0, length: rows.itemsets.counts.length, counts: [], row: null }]);
  });

  it("makes no window of changes to one that it has not seen", async () => {
    const windows = await windowsOf("hovers", 1);
    const inputs = [...recordsOf(windows, () => false, 1000).slice(5), CAUGHT_UP];
    await expect(assembled(inputs, windowKey(windows[4].window))).rejects.toThrow(MissingResults);
  });
});
