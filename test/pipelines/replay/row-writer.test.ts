import { expect, it } from "vitest";
import { codecsOver } from "../../../infra/registry/codec.js";
import { RowWriter } from "../../../pipelines/replay/row-writer.js";
import { avroSchema } from "../../../schemas/wire/records.js";

it("writes the bytes that the schema gives, for rows of any size", async () => {
  const codec = await codecsOver(null).encoder("rows", avroSchema("row"));
  const writer = new RowWriter(codec);
  const all = Array.from({ length: 200 }, (_, n) => ({
    id: `é${n}`,
    label: n % 2 ? "x".repeat(30 * n) : null,
  }));
  const numbers = Int32Array.from(all, ({ id, label }) => writer.addItem(id, label));
  for (const time of [null, -5, 2 ** 41]) {
    writer.beginBasket("😀", time);
    for (const count of [0, 1, 2, 199]) {
      const row = { version: 1, kind: "ROW", basket: "😀", time, items: all.slice(1, 1 + count), job: null };
      expect(writer.row(numbers, 1, 1 + count).equals(codec.encode(row))).toBe(true);
    }
  }
});
