import { describe, expect, it } from "vitest";
import { RowPicker } from "../../../sources/fields/row-picker.js";
import { fieldsFor, pick } from "./pick.js";

const LINES = { itemColumn: "lines[].sku" };
const ORDER = {
  id: 7,
  shop: { name: "Nord" },
  at: 5,
  tags: ["web", "gift"],
  lines: [
    { sku: "tea", name: "Green tea", n: 2, box: "a" },
    { sku: " milk ", name: "milk", n: 0, box: "b" },
  ],
};

describe("picking a record's rows", () => {
  it.each([
    ["the record is the basket", {}, [": tea milk"]],
    ["with an id and a time", { basketColumn: "id", timeColumn: "at" }, ["7@5: tea milk"]],
    ["with two fields for a name", { basketColumn: ["shop.name", "id"] }, ['["Nord","7"]: tea milk']],
    ["with a basket for each line", { basketColumn: "lines[].box" }, ["a: tea", "b: milk"]],
    ["with labels", { labelColumn: "lines[].name" }, [": tea=Green tea milk"]],
    ["with one line", { itemColumn: "lines[1].sku" }, [": milk"]],
    ["with a plain list", { itemColumn: "tags" }, [": web gift"]],
    ["with a filter of lines", { filter: ["lines[].n>0"] }, [": tea"]],
    ["with no line left", { filter: ["lines[].n>5"] }, []],
    ["with a filter of records", { filter: ["id=7", "shop.name=Süd"] }, []],
    ["with any entry of another list", { filter: ["tags[]=gift"] }, [": tea milk"]],
    ["with no such entry", { filter: ["tags[]!=gift"] }, []],
    ["without an id", { without: ["tea"] }, [": milk"]],
    ["without a name", { labelColumn: "lines[].name", without: ["Green tea", "milk"] }, [":"]],
    ["with words", { itemColumn: undefined, textColumn: "lines[].name" }, [": green tea milk"]],
  ])("%s", async (_, options, rows) => {
    expect(await pick({ ...LINES, ...options }, ORDER)).toEqual(rows);
  });

  it("takes a basket from the key, and a time from the timestamp", async () => {
    const options = { ...LINES, basketColumn: "@key.id", timeColumn: "@timestamp" };
    expect(await pick(options, ORDER, { "@key": { id: 2n ** 60n + 1n }, "@timestamp": 9 })).toEqual([
      "1152921504606846977@9: tea milk",
    ]);
  });

  it("joins a date and a time", async () => {
    const record = { sku: "tea", day: new Date("2026-03-01Z"), hour: "18:30" };
    expect(await pick({ itemColumn: "sku", timeColumn: ["day", "hour"] }, record)).toEqual([
      "@2026-03-01 18:30: tea",
    ]);
  });

  it("tells apart names that would be one if they were only joined", async () => {
    const options = { itemColumn: "sku", basketColumn: ["a", "b"] };
    expect(await pick(options, { a: 'x","y', b: "z", sku: 1 })).not.toEqual(
      await pick(options, { a: "x", b: 'y","z', sku: 1 }),
    );
  });

  it.each([
    [{ lines: [] }, [":"]],
    [{ lines: null }, [1]],
    [{}, [1]],
    [{ lines: [{ sku: null }, {}, null, { sku: " " }, { sku: 0 }] }, [": 0", 4]],
  ])("counts the places with no item in %j", async (record, rows) => {
    expect(await pick(LINES, record)).toEqual(rows);
  });

  it("finds no field that every object has", async () => {
    expect(await pick({ itemColumn: "constructor" }, {})).toEqual([1]);
  });

  it.each([
    [{ id: 1, lines: "tea" }, 'lines[].sku needs a list, and finds "tea"'],
    [{ id: 1, lines: ["tea"] }, 'lines[].sku leads through "tea", which is of the wrong type'],
    [{ id: 1, lines: [{ sku: {} }] }, "lines[].sku is an object, which is of the wrong type"],
    [{ id: 1, lines: [{ sku: true }] }, "lines[].sku is true, which is of the wrong type"],
    [{ id: 1, lines: [{ sku: 2 ** 53 }] }, "lines[].sku is a number too large to be exact"],
    [{ lines: [{ sku: "tea" }] }, "the row has no basket id in id"],
  ])("refuses %j", async (record, message) => {
    await expect(pick({ ...LINES, basketColumn: "id" }, record)).rejects.toThrow(message);
  });

  it.each([
    [{ basketColumn: "tags[]" }, /--basket-column tags\[\] is in a list that lines\[\].sku is not in/],
    [{ textColumn: "note" }, /cannot go with --item-column/],
    [{ language: "de" }, /--language needs --text-column/],
  ])("refuses the flags %j", async (options, message) => {
    await expect(fieldsFor({ ...LINES, ...options })).rejects.toThrow(message);
  });
});

it("splits a joined value, and reads a list that a text spells", async () => {
  const idsIn = async (options, value) => new RowPicker(await fieldsFor(options)).pick({ value }).ids;
  expect(await idsIn({ itemColumn: "tags", itemSeparator: "pipe" }, { tags: "a | b||c" })).toEqual([
    "a",
    "b",
    "c",
  ]);
  expect(await idsIn({ itemColumn: "tags[]" }, { tags: "['a', 'b']" })).toEqual(["a", "b"]);
});
