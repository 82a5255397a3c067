import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { listIn } from "../../sources/fields/cell-lists.js";
import { optionsIn } from "./advice.js";
import { basketsOf, file, readChunks, readText, refusalOf } from "./read.js";
import { SHAPES, workbook } from "./shapes.js";

const ITEMS = ["oat milk", "salt, coarse", "Zoë's", '9" pie', "a<b&c", "007", "図", "x]y}"];
const SOME = [ITEMS.slice(0, 3), ITEMS.slice(1, 6), [ITEMS[0]]];
const sorted = (baskets, suffix = "") => baskets.map((items) => items.map((item) => item + suffix).sort());
const named = async ({ sets, source }) =>
  sorted(await Promise.all(sets.map((set) => source.vocabulary.labels([...set]))));

describe.each(Object.entries(SHAPES))("baskets saved as %s", (_, [write, options = {}, suffix = ""]) => {
  it("are read back", () => {
    const more = fc.array(fc.shuffledSubarray(ITEMS, { minLength: 1, maxLength: 5 }), { maxLength: 12 });
    const holds = async (others) => {
      const baskets = [...others, ...SOME];
      const read = await readText(write(baskets), options);
      expect([await named(read), read.warnings]).toEqual([sorted(baskets, suffix), []]);
    };
    return fc.assert(fc.asyncProperty(more, holds), { seed: 17, numRuns: 15 });
  });
});

describe("a shape that is in doubt", () => {
  const baskets = ["ale,fig", "ale,fig,ham", "fig", "ale,ham", "ale", "fig,ham"].map((line) =>
    line.split(","),
  );
  const lines = (head, row) => [head, ...baskets.map(row), ""].join("\n").trimStart();

  it.each([
    ["joined cells", lines("cart,product", (items, n) => `${n},"${items.join(", ")}"`)],
    [
      "cells joined by another mark",
      lines("id,name,all tags", (items, n) => `${n},Box ${n},${items.join("|")}`),
    ],
    ["one cell a row", lines("Items", (items) => `"${items}"`)],
    [
      "records in cells",
      lines(
        "id\tgoods",
        (items, n) => `${n}\t[${items.map((item) => `{'n': 1, 'name': '${item}'}`).join(", ")}]`,
      ),
    ],
    [
      "quantities",
      lines("ale,fig,ham", (items) => ["ale", "fig", "ham"].map((item) => 3 * items.includes(item)).join()),
    ],
    [
      "true and false beside a note",
      lines("ale,fig,ham,remark", (items, n) =>
        [...["ale", "fig", "ham"].map((item) => items.includes(item)), n % 2 ? "seen" : ""].join(),
      ),
    ],
    ["rows that count their items", lines("", (items) => [items.length, ...items].join())],
    ["numbered rows", lines("", (items, n) => [`T${n + 8}`, ...items].join(" "))],
    ["a column before numbered ones", lines("Who,V1,V2,V3", (items) => ["Bo", ...items].join())],
    [
      "JSON with other fields",
      lines("", (items) => JSON.stringify({ lines: items.map((sku) => ({ sku })) })),
    ],
  ])("is refused with advice that reads it: %s", async (_, content) => {
    const advice = await refusalOf(content);
    expect(advice).toMatch(/^AMBIGUOUS_INPUT/);
    expect(await basketsOf(content, optionsIn(advice)), advice).toEqual(baskets);
  });

  it("is refused where numbers have a column of times", async () => {
    const ratings = lines("", (_, n) => `${n % 2}\t${n + 20}\t5\t${1_700_000_000 + n}`);
    expect(await refusalOf(ratings)).toContain("--basket-column 1 --item-column 2");
  });

  it.each([
    [
      "receipts that start again each day",
      "day date,bill,item\n1/2/24,1,a\n1/2/24,2,b\n2/2/24,1,c\n2/2/24,2,d\n",
      "--basket-column 'day date' --basket-column bill",
    ],
    ["a word that may be padding", "EU,NA\nEU,SA\nSA,NA\n", "--without NA"],
    [
      "an open quote in a cell that is not used",
      'order,item,note\n1,a,"Two\n2,b,"x"\n3,c,"Ten\n4,d,y\n',
      "stray quotes, from line 2",
    ],
    [
      "stray quotes that pair up",
      'order,item,note\n1,a,"Two\n2,b,x\n3,c,12"\n',
      "line 2: a quoted cell holds lines that look like rows",
    ],
    [
      "a workbook's other sheets",
      workbook({
        Cover: [["Sales"]],
        Sales: [
          ["order", "item"],
          [1, "a"],
        ],
      }),
      'for "Sales", pass --sheet',
    ],
    ["a stray quote", 'order,item,note\n1,"a, b","Two" for one\n', "stray quotes, from line 2"],
  ])("gets a warning: %s", async (_, content, words) => {
    expect((await readText(content)).warnings).toEqual([expect.stringContaining(words)]);
  });

  it.each([
    ["padding before a last separator", "a,b,NA,\na,b,c,\na,NA,NA,\n", [["a", "b"], ["a", "b", "c"], ["a"]]],
    ["an index under a title", "Our sales,,\n,0,1\n0,a,b\n1,a,\n", [["a", "b"], ["a"]]],
    ["ids in braces", "order,item\n1,{3F-25}\n2,{9A-01}\n", [["{3F-25}"], ["{9A-01}"]]],
    [
      "names with commas",
      'order,item\n1,"Ito, Ai"\n2,"Ito, Bo"\n3,"Roy, Ai"\n',
      [["Ito, Ai"], ["Ito, Bo"], ["Roy, Ai"]],
    ],
    [
      "the rows after an open quote",
      'order,item,note\n1,a,"Two\n2,b,"x"\n3,c,"Ten\n4,d,y\n',
      [["a"], ["b"], ["c"], ["d"]],
    ],
    ["a stray quote's neighbours", 'order,note,item\n1,"Two" for one,"a, b"\n', [["a, b"]]],
  ])("is none: %s", async (_, content, due) => expect(await basketsOf(content)).toEqual(due));
});

it.each([
  ["{tea,oat milk}", ["tea", "oat milk"]],
  ["('caf\\xe9', None, 12345678901234567890)", ["café", null, "12345678901234567890"]],
  ["set()", []],
  ["['a', 'b', ...]", null],
  ["['a', 'b'", null],
  ["[new] tea", null],
  ["[".repeat(100_000), null],
])("the list in cell %#", (text, due) => expect(listIn(text)).toEqual(due));

it("a list that was cut short is a bad row", async () => {
  expect(await refusalOf("id;goods\n1;['a', 'b']\n2;['a']\n3;['a', 'b\n")).toMatch(
    /line 4: goods needs a list/,
  );
});

it("a one-hot cell that is neither true nor false is a bad row, until its column is skipped", async () => {
  const content = "who,ale,fig\nBo,1,-1\nAl,yes,0.5\n";
  expect(await refusalOf(content, { format: "onehot" })).toContain("--skip-column who");
  expect(await basketsOf(content, { format: "onehot", skipColumn: "who", filter: "who!=Cy" })).toEqual([
    ["ale"],
    ["ale", "fig"],
  ]);
});

it("a pivot table's ids are no item wherever they stand, and its margins get warnings whose advice mends them", async () => {
  const content = "ale,fig,Total,order_id\n1,0,1,7\n0,2,2,8\n1,2,3,Total\n";
  const { warnings } = await readText(content, { format: "onehot" });
  expect(warnings.map((warning) => warning.split("pass ")[1])).toEqual([
    "--skip-column Total",
    "--filter 'order_id!=Total'",
  ]);
  const mended = await readText(content, {
    format: "onehot",
    skipColumn: "Total",
    filter: "order_id!=Total",
  });
  expect([mended.baskets, mended.warnings]).toEqual([[["ale"], ["fig"]], []]);
});

it("a JSON array is read from a pipe in any pieces, and refused if it is cut short", async () => {
  const text = JSON.stringify(SOME, null, 1);
  expect((await readChunks([...Buffer.from(text)].map((byte) => [byte]))).baskets).toEqual(sorted(SOME));
  expect(await refusalOf(text.slice(0, -2))).toContain("ends before its JSON does");
});

it("a workbook's dates are times, and its sheets are listed for one that is not there", async () => {
  const book = workbook({
    Sales: [
      ["order", "item", "date"],
      [1, 0.1 + 0.2, { day: 45_000.75 }],
    ],
  });
  expect(await readText(book, { time: "timestamp" })).toMatchObject({
    baskets: [["0.3"]],
    times: [Date.UTC(2023, 2, 15, 18)],
  });
  expect(await refusalOf(book, { sheet: "Costs" })).toMatch(/one of "Sales"$/);
  expect(await refusalOf("a b\n", { sheet: "Costs" })).toContain("needs a workbook");
});

it.each(["product_name;aisle;product_id\nAle;9;1\nBag;9;2\n", "1,Ale\n2,Bag\n"])(
  "--labels names items, also for --without: %j",
  async (table) => {
    const options = { labels: file(table), without: ["Bag"] };
    expect(await named(await readText("order,item\n1,1\n1,2\n1,3\n", options))).toEqual([["3", "Ale"]]);
    expect((await readText("x y\n", { labels: options.labels })).warnings).toEqual([
      expect.stringContaining("named none"),
    ]);
  },
);
