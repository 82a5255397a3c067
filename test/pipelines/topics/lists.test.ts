import avsc from "avsc";
import { expect, it } from "vitest";
import { decodeLists, encodeLabelledLists, encodeLists } from "../../../pipelines/topics/lists.js";
import { avroSchema } from "../../../schemas/wire/records.js";
import { listsOf, textOf } from "../../operators/harness.js";

const type = avsc.Type.forSchema(avroSchema("lists"));
const many = Array.from({ length: 5000 }, (_, n) => `i${n}`);

it.each([
  ["", { ids: [], labels: [], sizes: [], items: [], counts: [] }],
  [
    `é 7:${2 ** 40} | :1 | 7:64`,
    { ids: ["é", "7"], labels: ["É", null], sizes: [2, 0, 1], items: [0, 1, 1], counts: [2 ** 40, 1, 64] },
  ],
  [
    many.join(" "),
    {
      ids: many,
      labels: many.map((id) => id.toUpperCase()),
      sizes: [5000],
      items: [...many.keys()],
      counts: [0],
    },
  ],
])("writes the bytes that the schema gives, and reads them (%#)", async (text, record) => {
  const [lists, bytes] = [listsOf(text), type.toBuffer(record)];
  expect((await encodeLabelledLists(lists)).equals(bytes)).toBe(true);
  expect(encodeLists(lists).equals(type.toBuffer({ ...record, labels: [] }))).toBe(true);
  const read = decodeLists(bytes);
  expect(textOf(read)).toEqual(textOf(lists));
  expect((await encodeLabelledLists(read)).equals(bytes)).toBe(true);
});

it("refuses a payload that is cut short anywhere", async () => {
  const bytes = await encodeLabelledLists(listsOf("a b:300 | b:2"));
  for (let end = 0; end < bytes.length; end++)
    expect(() => decodeLists(bytes.subarray(0, end))).toThrow(/malformed/);
});
