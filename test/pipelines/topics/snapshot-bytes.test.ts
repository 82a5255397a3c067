import fc from "fast-check";
import { expect, it } from "vitest";
import { idOfRun } from "../../../operators/state/basket-ids.js";
import { RecyclingVocabulary } from "../../../operators/state/recycling-vocabulary.js";
import { RowBuilder } from "../../../operators/state/row-builder.js";
import { NOTHING_FOUND } from "../../../pipelines/job/worker-commit.js";
import {
  encodeSnapshot,
  eventsOfSnapshot,
  headOfSnapshot,
} from "../../../pipelines/topics/snapshot-bytes.js";
import { listAt } from "../../../schemas/data/item-lists.js";

const FINDINGS = { upTo: 9, ...NOTHING_FOUND, late: 1 };
const HEAD = { latestTime: -Infinity, lastRow: 8, recent: [3], findings: FINDINGS };
const name = fc.constantFrom("a", "b", "é😀", "x".repeat(200));
const time = fc.constantFrom(0, 1, -5, 8e15, -8e15, 1_700_000_000_000);
const offset = fc.integer({ min: 0, max: 2 ** 50 });
const row = fc.record({
  basket: name,
  items: fc.array(fc.tuple(name, fc.constantFrom(null, "Tea")), { maxLength: 3 }),
  time: fc.oneof(time, fc.constant(Number.NaN)),
  offset,
  timestamp: time,
});
const source = fc.option(fc.record({ partition: fc.nat(199), offset, partitions: fc.nat(200) }), {
  nil: undefined,
});
const event = fc.oneof(
  fc.record({
    rows: fc.array(row, { minLength: 1, maxLength: 5 }),
    source: fc.option(fc.nat(199), { nil: undefined }),
  }),
  fc.record({ kind: fc.constant("watermark"), time: fc.oneof(time, fc.constant(Infinity)), offset, source }),
);

function keptOf({ rows, source }, vocabulary) {
  const builder = new RowBuilder(vocabulary);
  for (const { basket, items, time, offset, timestamp } of rows) {
    builder.enterBasket(basket);
    for (const [id, label] of items) builder.addItem(vocabulary.intern(id, label, 0));
    builder.endRow(time, offset, timestamp);
  }
  const [batch] = builder.take(() => null);
  return { ...batch, ...batch.origins, source };
}

async function plainOf(batch) {
  const { vocabulary, times, origins } = batch;
  const rows = Array.from(times, async (time, run) => {
    const labels = await vocabulary.labels(listAt(batch, run));
    const items = Array.from(listAt(batch, run), (item, at) => [
      vocabulary.id(item),
      labels[at] === "Tea" ? "Tea" : null,
    ]);
    return {
      basket: idOfRun(batch, run),
      items,
      time,
      offset: origins.offsets[run],
      timestamp: origins.timestamps[run],
    };
  });
  return { rows: await Promise.all(rows), source: batch.source };
}

it("a snapshot gives back the rows and watermarks that it was given, in another process's numbers", async () => {
  const property = fc.asyncProperty(fc.array(event, { maxLength: 6 }), async (events) => {
    const [writer, reader] = [new RecyclingVocabulary(), new RecyclingVocabulary()];
    reader.intern("b", null, 0);
    const payload = encodeSnapshot(
      HEAD,
      events.map((one) => (one.rows ? keptOf(one, writer) : one)),
      writer,
    );
    const read = Array.from(eventsOfSnapshot(payload, reader, 0), (one) =>
      one.kind === "rows" ? plainOf(one) : one,
    );
    expect([headOfSnapshot(payload, "a place"), await Promise.all(read)]).toEqual([HEAD, events]);
  });
  await fc.assert(property, { seed: 15, numRuns: 200 });
});
