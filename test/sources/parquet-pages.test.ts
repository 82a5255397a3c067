import { readFileSync } from "node:fs";
import { parquetWriteBuffer } from "hyparquet-writer";
import { afterEach, describe, expect, it, vi } from "vitest";
import { readText } from "./read.js";
import { parquetOf } from "./saved-rows.js";

// hyparquet-writer has only the second kind of page. pyarrow wrote these rows in the first kind, a few to a page,
// once plainly and once with dictionaries that fill up on the way.
const ROWS = Array.from({ length: 300 }, (_, n) => ({
  number: Math.floor(n / 3),
  text: `order ${Math.floor(n / 3)}`,
  item: n % 7 === 0 || (n > 100 && n < 140) ? null : `é${n % 5}`,
}));
const BASKETS = Array.from({ length: 100 }, (_, order) =>
  ROWS.flatMap(({ number, item }) => (number === order && item) || []).sort(),
).filter(({ length }) => length > 0);
const fixture = (name) => readFileSync(new URL(`../fixtures/parquet/${name}.parquet`, import.meta.url));
const written = (columnData) => Buffer.from(parquetWriteBuffer({ columnData }));

afterEach(() => vi.doUnmock("snappy"));

describe.each([
  ["the first kind, plain", fixture("plain-pages")],
  ["the first kind, by dictionary", fixture("dictionary-pages")],
  ["the second kind", parquetOf(ROWS)],
])("pages of %s", (_, content) => {
  it.each(["number", "text"])("give their baskets by %s", async (basketColumn) => {
    for (const more of [{}, { filter: "number>=0" }])
      expect((await readText(content, { basketColumn, itemColumn: "item", ...more })).baskets).toEqual(
        BASKETS,
      );
  });

  it("are read on a machine that has no native snappy", async () => {
    const load = vi.fn(() => Promise.reject(new Error("not for this machine")));
    vi.doMock("snappy", load);
    expect((await readText(content, { basketColumn: "text", itemColumn: "item" })).baskets).toEqual(BASKETS);
    expect(load).toHaveBeenCalled();
  });
});

it("a float of 32 bits is the number that was written", async () => {
  const content = written([
    { name: "order", data: [1, 1, 2] },
    { name: "item", type: "FLOAT", data: [1.1, 2, 0.3] },
  ]);
  expect((await readText(content)).baskets).toEqual([["1.1", "2"], ["0.3"]]);
  expect((await readText(content, { filter: "item<=1.1" })).baskets).toEqual([["1.1"], ["0.3"]]);
});
