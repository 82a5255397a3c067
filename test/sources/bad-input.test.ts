import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { MAX_BASKET_ITEMS, MAX_ITEM_BYTES, MAX_LINE_BYTES } from "../../sources/files/limits.js";
import { basketsOf, readText, refusalOf } from "./read.js";
import { storedZip } from "./stored-zip.js";

const skipBadRows = true;

describe("a malformed row", () => {
  it.each([
    ["too few cells", 'order,item\n1,"a\nb"\n2\n3,c\n', 4, "1 cell where 2"],
    ["too many cells", "order,item\r\n1,a\r\n\r\n2,b,c\r\n3,c\r\n", 4, "3 cells where 2"],
    ["no basket id", "order,item\n1,a\n,b\n3,c\n", 3, "no basket id"],
    ["an open quote among spaces", 'a b\nc "d e\nf\n', 2, "does not close"],
    ["a zero byte", "1 2\n3 \0 4\n5\n", 2, "zero byte"],
    ["broken JSON", '["a"]\n["b",{}]\n["c"]\n', 2, "not an object"],
  ])("with %s stops the run, or is skipped and counted", async (_, content, line, cause) => {
    expect(await refusalOf(content)).toMatch(
      new RegExp(`^BAD_INPUT: .*input.csv, line ${line}: .*${cause}.*--skip-bad-rows$`),
    );
    const { baskets, rows, skippedRows, warnings } = await readText(content, { skipBadRows });
    expect([baskets.length, baskets[1].length, rows, skippedRows]).toEqual([2, 1, 3, 1]);
    expect(warnings).toEqual([expect.stringContaining(`line ${line}`)]);
  });
});

describe("damage that no skipping can mend", () => {
  const zipped = gzipSync(Array.from({ length: 50_000 }, (_, i) => `${i}\n`).join(""));
  const altered = (bytes, at) => Buffer.from(bytes.map((byte, i) => (i === at ? byte ^ 1 : byte)));
  it.each([
    ["an unclosed quote", 'order,item\n1,a\n2,"b\n3,c\n', "line 3: a quote"],
    ["a quote closed by the next row's", 'order,item\n1,"a\n2,"b"\n3,c\n', "line 2: a quote"],
    ["a truncated gzip", zipped.subarray(0, -2000), "truncated"],
    ["a gzip with no trailer", zipped.subarray(0, -4), "truncated"],
    ["a gzip with a wrong checksum", altered(zipped, zipped.length - 6), "damaged"],
    ["a gzip with more after zeros", Buffer.concat([zipped, Buffer.alloc(1), zipped]), "damaged"],
    ["a truncated zip", storedZip({ a: "1 2\n" }).subarray(0, -9), "damaged"],
    ["a zip with a wrong checksum", altered(storedZip({ a: "1 2\n" }), 31), "checksum"],
    ["a workbook", storedZip({ "[Content_Types].xml": "<a/>" }), "save it as CSV"],
    ["a truncated bzip2", "BZh91AY&SYabc", "cut short"],
    ["binary data", Buffer.alloc(999), "not a text file"],
  ])("refuses %s", async (_, content, cause) => {
    expect(await refusalOf(content, { skipBadRows })).toMatch(new RegExp(`^BAD_INPUT.*${cause}`));
  });
});

describe("limits", () => {
  const long = "x".repeat(MAX_ITEM_BYTES + 1);
  it.each([
    ["a line", () => `a\n${"b ".repeat(MAX_LINE_BYTES / 2 + 1)}`, "line 2: the row"],
    [
      "a quoted text",
      () => `id,text\n1,"${`${"b ".repeat(512)}\n`.repeat(MAX_LINE_BYTES / 1024)}"\n`,
      "line 2: the row",
    ],
    ["a spaced item", () => `a\n${long}\n`, "line 2: an item"],
    ["a cell", () => `order,item\n1,${long}\n`, "line 2: an item"],
    ["a basket id", () => `order,item\n${long},a\n`, "line 2: an item or id"],
    ["a JSON item", () => `["${long}"]\n`, "line 1: an item"],
    ["a word", () => `text\n${long}\n`, "line 2: an item"],
    ["a basket of numbers", () => `1\n${"1 ".repeat(MAX_BASKET_ITEMS + 1)}\n`, "line 2: the basket"],
    [
      "a basket of rows",
      () => `order,item\n${"1,a\n".repeat(MAX_BASKET_ITEMS + 1)}`,
      `line ${MAX_BASKET_ITEMS + 2}: the basket`,
    ],
  ])("refuse %s that is too long, even when skipping", async (_, content, cause) => {
    expect(await refusalOf(content(), { skipBadRows })).toMatch(new RegExp(`^INPUT_LIMIT.*${cause}`));
  });

  it("allow what is exactly at them", async () => {
    expect(await basketsOf(`${long.slice(1)}\n`)).toEqual([[long.slice(1)]]);
    expect(await basketsOf("1 ".repeat(MAX_BASKET_ITEMS))).toEqual([["1"]]);
  });
});
