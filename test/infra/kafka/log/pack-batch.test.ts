import fc from "fast-check";
import Record from "kafkajs/src/protocol/recordBatch/record/v0/index.js";
import { RecordBatch } from "kafkajs/src/protocol/recordBatch/v0/index.js";
import { expect, it } from "vitest";
import { packBatch } from "../../../../infra/kafka/log/pack-batch.js";

// Lengths on both sides of each step in a varint's size.
const bytes = fc.constantFrom(0, 1, 63, 64, 65, 8191, 8192).map((length) => Buffer.alloc(length, "row"));
const part = fc.oneof(bytes, fc.string({ unit: "grapheme" }));
const batches = fc.array(fc.record({ key: fc.option(part), value: part }), {
  minLength: 1,
  maxLength: 80,
  size: "max",
});

it("packs a batch to the same bytes as kafkajs does", async () => {
  const now = Date.UTC(2026, 0, 1);
  await fc.assert(
    fc.asyncProperty(batches, async (records) => {
      const expected = await RecordBatch({
        records: records.map((record, offsetDelta) => Record({ ...record, offsetDelta })),
        ...{ firstTimestamp: now, maxTimestamp: now, lastOffsetDelta: records.length - 1 },
        ...{ producerId: -1, producerEpoch: -1, firstSequence: -1 },
      });
      expect(packBatch(records, now).equals(expected.buffer)).toBe(true);
    }),
    { seed: 8, numRuns: 60 },
  );
});
