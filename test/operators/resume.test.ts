import fc from "fast-check";
import { from, identity } from "rxjs";
import { describe, expect, it } from "vitest";
import { deriveWatermarks } from "../../operators/derive-watermarks.js";
import { groupBaskets } from "../../operators/group-baskets.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { windowBaskets } from "../../operators/window-baskets.js";
import { listAt, listCount } from "../../schemas/data/item-lists.js";
import { StringVocabulary } from "../../schemas/data/vocabulary.js";
import { parseWindow } from "../../schemas/data/window.js";
import { anyWindow } from "../support/arbitraries.js";

// Time drifts forward, with rows that are early, late, untimed, or of a basket that began long ago.
const logs = fc
  .array(
    fc.record({
      isWatermark: fc.integer({ min: 0, max: 5 }).map((n) => n === 0),
      basket: fc.integer({ min: 0, max: 5 }),
      item: fc.constantFrom("a", "b", "c"),
      skew: fc.option(fc.integer({ min: -4, max: 6 }), { freq: 12 }),
    }),
    { maxLength: 80, size: "max" },
  )
  .map((entries) =>
    entries.map(({ isWatermark, basket, item, skew }, offset) =>
      isWatermark
        ? { watermark: offset >> 1 }
        : { basket: basket + (offset >> 2), item, time: skew === null ? null : (offset >> 1) + skew },
    ),
  );

function* eventsOf(log, start, batchSize) {
  const vocabulary = new StringVocabulary();
  const rows = new RowBuilder(vocabulary);
  for (let offset = start; offset < log.length; offset++) {
    const { watermark, basket, item, time } = log[offset];
    if (watermark === undefined) {
      rows.addItem(vocabulary.intern(item));
      rows.endRow(basket, time, offset);
    }
    if (watermark !== undefined || offset % batchSize === 0) yield* rows.take();
    if (watermark !== undefined) yield { kind: "watermark", time: watermark, offset: offset + 1 };
  }
  yield* rows.take();
}

function read(log, { window, grace }, resume, batchSize) {
  const spec = parseWindow(window);
  const seen = { windows: [], checkpoints: [], late: [] };
  from(eventsOf(log, resume.offset, batchSize))
    .pipe(
      grace === null ? identity : deriveWatermarks(spec, grace),
      groupBaskets(spec, { resume, onLate: (batch, run) => seen.late.push(batch.offsets[run]) }),
      windowBaskets(spec),
    )
    .subscribe((event) => {
      if (event.kind === "progress") return seen.checkpoints.push(event);
      const { baskets, vocabulary } = event.load();
      const lists = Array.from({ length: listCount(baskets) }, (_, index) =>
        Array.from(listAt(baskets, index), (item) => vocabulary.id(item)),
      );
      return seen.windows.push({ end: event.window?.end ?? Infinity, lists });
    });
  return seen;
}

const START = { offset: 0, watermark: -Infinity };
const settings = fc.record({
  window: anyWindow,
  grace: fc.option(fc.integer({ min: 0, max: 6 }), { freq: 2 }),
});

describe("a partition's chain is a function of its log", () => {
  it("gives the same windows and late rows wherever the batches end", () => {
    fc.assert(
      fc.property(logs, settings, fc.integer({ min: 1, max: 9 }), (log, job, batchSize) => {
        expect(read(log, job, START, batchSize)).toEqual(read(log, job, START, 1000));
      }),
      { seed: 4, numRuns: 500 },
    );
  });

  it("gives the same later windows from any of its commits", () => {
    let resumedMidway = 0;
    fc.assert(
      fc.property(logs, settings, (log, job) => {
        const { windows, checkpoints } = read(log, job, START, 7);
        for (const { closedUpTo, resume } of checkpoints) {
          const isLater = ({ end }) => end > closedUpTo;
          expect(read(log, job, resume, 3).windows.filter(isLater)).toEqual(windows.filter(isLater));
          if (resume.offset > 0 && windows.some(isLater)) resumedMidway++;
        }
      }),
      { seed: 5, numRuns: 1000 },
    );
    expect(resumedMidway).toBeGreaterThan(500);
  });
});
