import { expect, it } from "vitest";
import { splitBatches } from "../../../infra/kafka/log/check-batches.js";
import { Fetched } from "../../../infra/kafka/log/fetched.js";
import { packBatch } from "../../../infra/kafka/log/pack-batch.js";
import { unpackBatches } from "../../../infra/kafka/log/record-batches.js";
import { REQUEST_BYTES } from "../../../infra/kafka/producer.js";
import { codecsOver, SIGNATURE } from "../../../infra/registry/codec.js";
import { keyOf } from "../../../operators/state/basket-ids.js";
import { EncodedItems } from "../../../pipelines/replay/encoded-items.js";
import { RowPacker } from "../../../pipelines/topics/row-packer.js";
import { COMPRESSIONS } from "../../../schemas/data/compression.js";
import { StringVocabulary } from "../../../schemas/data/vocabulary.js";
import { avroSchema } from "../../../schemas/wire/records.js";

const codecs = codecsOver(null);
const codec = await codecs.encoder("rows", avroSchema("row"));

async function encoded(all) {
  const vocabulary = new StringVocabulary();
  const items = new EncodedItems(vocabulary);
  const numbers = await items.numbersOf(
    Int32Array.from(all, ({ id, label }) => vocabulary.intern(id, label)),
  );
  return [items.list, numbers];
}

async function rowsIn({ requests }) {
  const batches = requests.flat().flatMap(({ batch }) => splitBatches(batch, 0));
  const { records } = new Fetched((await unpackBatches(batches, [], 0)).opened, 0, 0);
  return records.map((record) => codecs.ownDecoder(avroSchema("row")).decode(record));
}

it("writes the batch that the schema and the general packer give, for rows of any size", async () => {
  const all = Array.from({ length: 200 }, (_, n) => ({
    id: `é${n}`,
    label: n % 2 ? "x".repeat(3 * n) : null,
  }));
  const [list, numbers] = await encoded(all);
  const packer = new RowPacker(codec.header, 1, "none");
  const expected = [];
  for (const time of [null, 0, -1, 63, 64, -64, -65, 2 ** 41, 4e15, -4e15]) {
    packer.beginBasket(keyOf("😀"), time);
    for (const count of [0, 1, 2, 64, 199]) {
      packer.addRow(list, numbers, 1, 1 + count);
      const row = { version: 1, kind: "ROW", basket: "😀", time, items: all.slice(1, 1 + count), job: null };
      expected.push({ key: "😀", value: codec.encode(row), tag: SIGNATURE });
    }
  }
  const { requests, records, valueBytes } = await packer.take(7);
  expect(requests.map((request) => request.length)).toEqual([1]);
  expect(requests[0][0].batch.equals(packBatch(expected, 7))).toBe(true);
  expect([...records, valueBytes]).toEqual([50, expected.reduce((sum, { value }) => sum + value.length, 0)]);
});

it.each(COMPRESSIONS)("keeps a huge basket whole and each request small, with %s", async (compression) => {
  const all = Array.from({ length: 3000 }, (_, n) => ({ id: String(n).padEnd(1000, "."), label: null }));
  const packer = new RowPacker(codec.header, 4, compression);
  packer.beginBasket(keyOf("huge"), null);
  packer.addRow(...(await encoded(all)), 0, all.length);
  const packed = await packer.take(7);
  const sizes = packed.requests.map((request) => request.reduce((sum, { batch }) => sum + batch.length, 0));
  expect(Math.max(...sizes)).toBeLessThan(compression === "none" ? REQUEST_BYTES : REQUEST_BYTES / 5);
  expect((await rowsIn(packed)).flatMap(({ items }) => items.map(({ id }) => id))).toEqual(
    all.map(({ id }) => id),
  );
});
