import fc from "fast-check";
import Record from "kafkajs/src/protocol/recordBatch/record/v0/index.js";
import { RecordBatch } from "kafkajs/src/protocol/recordBatch/v0/index.js";
import { expect, it, vi } from "vitest";
import { Fetched } from "../../../infra/kafka/log/fetched.js";
import { unpackBatches } from "../../../infra/kafka/log/record-batches.js";
import { codecsOver, SIGNATURE } from "../../../infra/registry/codec.js";
import { confluentHeader } from "../../../infra/registry/framing.js";
import { ownSchema } from "../../../infra/registry/own-schema.js";
import { idOfRun } from "../../../operators/state/basket-ids.js";
import { RowDecoder } from "../../../pipelines/topics/row-decoder.js";
import { listAt } from "../../../schemas/data/item-lists.js";
import { avroSchema } from "../../../schemas/wire/records.js";
import { jobOf } from "../../operators/rows.js";

const SCHEMA = avroSchema("row");
const { writing, singleObjectHeader } = ownSchema(SCHEMA);
// Its bytes look just like ours, and mean something else.
const SWAPPED = JSON.parse(
  JSON.stringify(SCHEMA).replace('"basket"', '"other"').replace('"job"', '"basket"'),
);
const SCHEMAS = { 1: SCHEMA, 2: SWAPPED };
const store = {
  lookUp: async (id) =>
    SCHEMAS[id] ? { kind: "avro", schema: SCHEMAS[id], references: [] } : { kind: "unknown" },
};

const text = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.constantFrom("a", "b", "milk", "é", "e\u0301", "Ω", "\u2126", "茶", "😀", "\ufffd"),
  },
  fc.constantFrom(
    "",
    " ",
    " a",
    "a ",
    "a\u00a0",
    "\u00a0a",
    "\ta",
    "\ufeffa",
    "a\u0085",
    "x".repeat(70),
    "ˀ",
  ),
  fc.string({ unit: "binary", maxLength: 3 }),
);
const rarely = (usual, other) => fc.oneof({ weight: 12, arbitrary: fc.constant(usual) }, other);
const row = fc.record({
  version: rarely(1, fc.constantFrom(0, 2, 65)),
  kind: rarely("ROW", fc.constantFrom("WATERMARK", "END")),
  basket: text,
  time: fc.option(
    fc.oneof(fc.integer(), fc.constantFrom(2 ** 48 - 1, 2 ** 48, -(2 ** 48), -(2 ** 48) - 1, 9e15)),
  ),
  items: fc.array(fc.record({ id: text, label: fc.option(text, { freq: 2 }) }), { maxLength: 3 }),
  job: rarely(null, fc.constantFrom("j", "other")),
});
const HARMS = {
  set: (value, at, byte) => Buffer.from(value).fill(byte, at, at + 1),
  insert: (value, at, byte) => Buffer.concat([value.subarray(0, at), Buffer.of(byte), value.subarray(at)]),
  remove: (value, at) => Buffer.concat([value.subarray(0, at), value.subarray(at + 1)]),
  cut: (value, at) => value.subarray(0, at),
  extend: (value, _, byte) => Buffer.concat([value, Buffer.of(byte)]),
  empty: () => null,
};
const harm = fc.tuple(
  fc.constantFrom(...Object.values(HARMS)),
  fc.nat(),
  fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 3, 4, 0x80, 0xc3, 0xff)),
);
const record = fc
  .record({
    row,
    header: fc.constantFrom(singleObjectHeader, ...[1, 1, 2, 3].map(confluentHeader)),
    headers: fc.constantFrom(
      ...[{}, {}, { [SIGNATURE]: "" }, { [SIGNATURE]: "" }, { trace: "x", [SIGNATURE]: "" }],
      ...[{ bfx: "" }, { __value_schema_id: confluentHeader(1), [SIGNATURE]: "" }],
    ),
    harm: fc.option(harm, { freq: 2 }),
  })
  .map(({ row, header, headers, harm }) => {
    const value = Buffer.concat([header, writing.toBuffer(row)]);
    return { headers, value: harm === null ? value : harm[0](value, harm[1] % value.length, harm[2]) };
  });

async function fetchedOf(records, firstOffset) {
  const made = records.map((one, offsetDelta) =>
    Record({ ...one, offsetDelta, timestampDelta: offsetDelta }),
  );
  const { buffer } = await RecordBatch({ firstOffset, firstTimestamp: 1000, records: made });
  return new Fetched((await unpackBatches([buffer], [], firstOffset)).opened, 0, 0);
}

/** All that comes of the fetches, in plain values. */
async function read(fetches, general, settings) {
  const seen = [];
  const decoder = new RowDecoder(general, { name: "j", settings }, ({ offset }, why) =>
    seen.push([offset, why]),
  );
  for (const fetched of fetches) {
    const { events, ...totals } = await decoder.decode(fetched);
    seen.push(totals);
    for (const event of events) {
      if (event.kind === "watermark") seen.push(event);
      for (let run = 0; run < (event.baskets?.length ?? 0); run++) {
        const { vocabulary, times, origins } = event;
        const items = listAt(event, run);
        const names = [Array.from(items, (item) => vocabulary.id(item)), await vocabulary.labels(items)];
        seen.push([
          idOfRun(event, run),
          times[run],
          [...items],
          names,
          origins.offsets[run],
          origins.timestamps[run],
        ]);
      }
    }
  }
  return seen;
}

it("reads our own rows from their bytes just as the general decoder does, damaged ones too", async () => {
  const jobs = [jobOf({ window: "tumbling:10" }), jobOf({ window: "tumbling:10" }, 1), jobOf({})];
  const logs = fc.array(fc.array(record, { minLength: 1, maxLength: 40, size: "max" }), {
    minLength: 2,
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(
      logs,
      fc.constantFrom(...jobs),
      fc.constantFrom(store, null),
      async (log, settings, from) => {
        const fetches = await Promise.all(log.map((records, index) => fetchedOf(records, 100 * index)));
        const slow = { ...codecsOver(from).decoder(SCHEMA), ownBodyAt: () => -1 };
        expect(await read(fetches, codecsOver(from).decoder(SCHEMA), settings)).toEqual(
          await read(fetches, slow, settings),
        );
      },
    ),
    { seed: 13, numRuns: 400 },
  );
});

it.each([
  ["with no registry", singleObjectHeader, {}],
  ["signed", confluentHeader(7), { [SIGNATURE]: "" }],
  ["from another producer, once its schema is known", confluentHeader(1), { trace: "x" }],
])("makes no object or string for a row: %s", async (_, header, headers) => {
  const items = [
    { id: "nm1", label: "Zoë" },
    { id: "茶", label: null },
  ];
  const value = (n) =>
    writing.toBuffer({ version: 1, kind: "ROW", basket: `b${n}`, time: n, items, job: null });
  const records = Array.from({ length: 50 }, (_, n) => ({
    headers,
    value: Buffer.concat([header, value(n)]),
  }));
  const general = codecsOver(store).decoder(SCHEMA);
  const decoder = new RowDecoder(general, { name: "j", settings: jobOf({}) }, expect.unreachable);
  await decoder.decode(await fetchedOf(records, 0));
  const fetched = await fetchedOf(records, 50);
  const spies = [vi.spyOn(general, "decode"), vi.spyOn(Buffer.prototype, "toString")];
  const { items: read } = await decoder.decode(fetched);
  const calls = spies.map((spy) => spy.mock.calls.length);
  vi.restoreAllMocks();
  expect([read, ...calls]).toEqual([100, 0, 0]);
});

it.each([
  [2, "oat\u00a0milk"],
  [3, "oat milk"],
])("spells a no-break space by the job's edition: %d", async (edition, id) => {
  const row = {
    version: 1,
    kind: "ROW",
    basket: "b",
    time: 0,
    items: [{ id: "oat\u00a0milk", label: null }],
    job: null,
  };
  const fetched = await fetchedOf([{ value: Buffer.concat([singleObjectHeader, writing.toBuffer(row)]) }], 0);
  const [, [, , , [ids]]] = await read([fetched], codecsOver(null).decoder(SCHEMA), jobOf({}, edition));
  expect(ids).toEqual([id]);
});
