import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import { listIn } from "../../sources/fields/cell-lists.js";
import { optionsIn } from "./advice.js";
import { basketsOf, folder, read, readChunks, readText, refusalOf } from "./read.js";
import { cellsOf, jsonl, parquetOf } from "./saved-rows.js";

const BASKETS = ["ale fig", "ale fig ham", "fig", "ale ham", "ale", "fig ham"].map((line) => line.split(" "));
const ITEMS = ["ale", "fig", "ham"];
const MANY = [...BASKETS, ...BASKETS, ...BASKETS];
const cell = (value) => (/[,;]/.test(value) ? `"${value}"` : (value ?? ""));
const csv = (rows) =>
  cellsOf(rows)
    .map((cells) => `${cells.map(cell)}\n`)
    .join("");
const parquet = (rows, index = []) =>
  parquetOf(rows, { kvMetadata: [{ key: "pandas", value: JSON.stringify({ index_columns: index }) }] });
const amounts = (items, amount = 1, nameOf = (item) => item) =>
  Object.fromEntries(ITEMS.map((item) => [nameOf(item), items.includes(item) ? amount : 0]));
const numberOf = (item) => String(101 + ITEMS.indexOf(item));
const NUMBERED = BASKETS.map((items) => items.map(numberOf));

/** What is read once the one warning, or the refusal, has been heeded. */
async function afterWarning(content, options = {}) {
  const { warnings } = await readText(content, options);
  expect(warnings).toHaveLength(1);
  const mended = await readText(content, { ...options, ...optionsIn(warnings[0]) });
  expect(mended.warnings).toEqual([]);
  return mended.baskets;
}
const afterRefusal = async (content) => basketsOf(content, optionsIn(await refusalOf(content)));

describe.each([csv, parquet])("a column for each item: %#", (write) => {
  it("may have numbers for names", async () => {
    expect(await basketsOf(write(BASKETS.map((items) => amounts(items, 1, numberOf))))).toEqual(NUMBERED);
  });

  it("may have thousands, under a header of 100 KB", async () => {
    const unsold = Object.fromEntries(
      Array.from({ length: 1000 }, (_, n) => [`${"unsold ".repeat(14)}${n}`, 0]),
    );
    const content = write(MANY.map((items) => ({ ...unsold, ...amounts(items) })));
    expect(await basketsOf(content)).toEqual(MANY);
    if (write === csv) expect((await readChunks(content.match(/.{1,9000}/gs))).baskets).toEqual(MANY);
  });

  it("may have tuples for names", async () => {
    const rows = BASKETS.map((items) => amounts(items, 1, (item) => `('q', '${item}')`));
    expect((await basketsOf(write(rows), { format: "onehot" }))[2]).toEqual(["('q', 'fig')"]);
  });

  it.each([
    ["CustomerID", (_, n) => 700 + (n % 5)],
    ["index", (_, n) => n],
    ["Kunde", (_, n) => 900 - 7 * n],
    ["Summe", (items) => 2 * items.length],
    ["Anzahl", (items) => items.length],
  ])("is told from the column %s", async (name, value) => {
    const content = write(MANY.map((items, n) => ({ ...amounts(items, 2), [name]: value(items, n) })));
    expect([await afterRefusal(content), await afterWarning(content, { format: "onehot" })]).toEqual([
      MANY,
      MANY,
    ]);
  });

  it("gets a warning for a row of totals", async () => {
    const rows = [...BASKETS, ITEMS].map((items, n) => ({ who: n < 6 ? `c${n}` : "All", ...amounts(items) }));
    const options = write === csv ? { format: "onehot", skipColumn: "who" } : { format: "onehot" };
    expect(await afterWarning(write(rows, ["who"]), options)).toEqual(BASKETS);
  });
});

it("quantities under numbers for names are not taken for baskets in silence", async () => {
  const rows = MANY.map((items) => ({ ...amounts(items, 2, numberOf), 104: 0, 105: 0 }));
  const all = [...NUMBERED, ...NUMBERED, ...NUMBERED];
  expect([await afterWarning(csv(rows)), await afterRefusal(parquet(rows))]).toEqual([all, all]);
});

it("columns of yes and no are advised to be items", async () => {
  const rows = BASKETS.map((items) =>
    Object.fromEntries(ITEMS.map((item) => [item, items.includes(item) ? "Yes" : "No"])),
  );
  expect(await afterRefusal(csv(rows))).toEqual(BASKETS);
  expect(await refusalOf(jsonl(rows), { format: "onehot" })).toMatch(/needs a table, and .* is JSON/);
});

it("Parquet may have a basket a row, in columns that are numbered or not", async () => {
  const rows = (nameOf) =>
    BASKETS.map((items) => Object.fromEntries([0, 1, 2].map((at) => [nameOf(at), items[at] ?? null])));
  expect(await basketsOf(parquet(rows((at) => `item${at + 1}`)))).toEqual(BASKETS);
  expect(await basketsOf(parquet(rows((at) => "pqr"[at])), { format: "baskets" })).toEqual(BASKETS);
});

describe.each([csv, jsonl, parquet])("a row for each item: %#", (write) => {
  const FLAGS = { basketColumn: "order_id", itemColumn: "product" };
  const lines = BASKETS.flatMap((items, n) => items.map((product) => ({ order_id: `o${n}`, product })));

  it.each([
    ["an item", { order_id: "o1", product: "NULL" }],
    ["Excel's item", { order_id: "o1", product: "#N/A" }],
    ["an id", { order_id: "NA", product: "ale" }],
  ])("gets a warning for %s that stands for none", async (_, row) => {
    expect(await afterWarning(write([...lines, row]), FLAGS)).toEqual(BASKETS);
  });

  it("gets one for an item that another file has as a float", async () => {
    const part = (product) =>
      write([
        { order_id: product, product },
        { order_id: product, product: "1.5" },
      ]);
    expect((await read(folder({ a: part("7"), b: part("7.0") }), FLAGS)).warnings).toEqual([
      expect.stringContaining('"7" and "7.0" were read as two items'),
    ]);
  });

  it("gets one for an id that a spreadsheet has rounded", async () => {
    const content = write([...lines, { order_id: "5.12346E+12", product: "ale" }]);
    expect((await readText(content, FLAGS)).warnings).toEqual([
      expect.stringContaining("5.12346E+12 may be several"),
    ]);
  });

  it("is told from items that are joined", async () => {
    const content = write(BASKETS.map((items, n) => ({ order_id: n, product: items.join("; ") })));
    expect([await afterRefusal(content), await afterWarning(content, FLAGS)]).toEqual([BASKETS, BASKETS]);
  });
});

it.each([jsonl, parquet])(
  "records of lists get a warning where their order's id repeats: %#",
  async (write) => {
    const rows = BASKETS.flatMap((items, n) => items.map((item) => ({ order_id: n, items: [item] })));
    expect(await afterWarning(write(rows))).toEqual(BASKETS);
  },
);

describe("JSON", () => {
  it("whose lists are a table's rows gets a warning", async () => {
    const rows = BASKETS.flatMap((items, n) => items.map((item) => [n + 1, item]));
    expect(await afterWarning(JSON.stringify(rows))).toEqual(BASKETS);
  });

  it.each([
    { orders: BASKETS.map((items, id) => ({ id, items })) },
    {
      about: { fields: [{ name: "item" }] },
      data: BASKETS.flatMap((items, cart) => items.map((item) => ({ cart, item }))),
    },
  ])("that is one record is advised its baskets: %#", async (record) => {
    expect(await afterRefusal(JSON.stringify(record))).toEqual(BASKETS);
  });

  it("that is a map of baskets is not advised one of them", async () => {
    const content = JSON.stringify(Object.fromEntries(BASKETS.map((items, n) => [`T${n}`, items])));
    expect(await refusalOf(content)).toContain("save them as a list");
    expect((await readText(content, { itemColumn: "T1" })).warnings).toEqual([
      expect.stringContaining("one record"),
    ]);
  });

  it("whose items are a joined text is advised its separator", async () => {
    expect(await afterRefusal(jsonl(BASKETS.map((items) => ({ items: items.join(", ") }))))).toEqual(BASKETS);
  });
});

it.each([
  ["[np.int64(7), np.str_('a, b'), Decimal('1.50')]", ["7", "a, b", "1.50"]],
  ["[tea (green, loose), jam(2)]", ["tea (green, loose)", "jam(2)"]],
  ["{'tea': 2, 'jam': 0, 'rye': 0.5}", ["tea", "rye"]],
  ["{'name': 'tea'}", null],
])("the cell %s lists %j", (text, entries) => {
  expect(listIn(text)).toEqual(entries);
});

it("pairs of an item and its quantity are advised their first halves", async () => {
  const rows = BASKETS.map((items, no) => ({
    no,
    goods: `[${items.map((item) => `('${item}', 2)`).join(", ")}]`,
  }));
  expect(await afterRefusal(csv(rows))).toEqual(BASKETS);
});

it.each([
  ["its index", ",0,1,2\n", (n) => `${n},`],
  ["its header", "0,1,2\n", () => ""],
  ["neither", "", () => ""],
])("numbers that pandas has padded into floats are whole, with %s", async (_, header, start) => {
  const lines = NUMBERED.map(([a, b, c], n) => `${start(n)}${a},${b ? `${b}.0` : ""},${c ? `${c}.0` : ""}\n`);
  expect(await basketsOf(header + lines.join(""))).toEqual(NUMBERED);
});

it("a first line that is too long to judge gets a warning", async () => {
  const { warnings } = await readText(`${`${"a".repeat(999)},`.repeat(2200)}\n1,0\n`);
  expect(warnings).toEqual([expect.stringContaining("too long to be told from a header")]);
});

it("SPMF's sequences are refused", async () => {
  expect(await refusalOf("1 -1 2 3 -1 -2\n3 -1 -2\n")).toContain("a sequence of baskets");
});

it("codes that end in .0 stay as they are in rows that are not padded", async () => {
  const { baskets, warnings } = await readText("250,401\n250.0,401,428.0\n486\n");
  expect([baskets[1], warnings]).toEqual([["250.0", "401", "428.0"], [expect.stringContaining("two items")]]);
});

describe("as R writes it", () => {
  const lines = (header, row, separator = ",") =>
    [header, ...BASKETS.flatMap(row).map((cells, n) => [`"${n + 1}"`, ...cells].join(separator)), ""].join(
      "\n",
    );
  const truths = (items) => [ITEMS.map((item) => String(items.includes(item)).toUpperCase())];

  it("a header may have no cell for the rows' names", async () => {
    expect(await basketsOf(lines('"ale"\t"fig"\t"ham"', truths, "\t"))).toEqual(BASKETS);
    expect(
      await basketsOf(lines('"order","item"', (items, n) => items.map((item) => [n, `"${item}"`]))),
    ).toEqual(BASKETS);
  });

  it("such a table with no quotes is not misread in silence", async () => {
    const content = lines("ale,fig,ham", truths).replaceAll('"', "");
    const said = await readText(content).then(({ warnings }) => warnings.join(), String);
    expect(said).toMatch(/--format onehot|--skip-column 1/);
    expect(await refusalOf(content, { format: "onehot" })).toContain("has no header");
  });

  it("one column of joined items is advised its separator", async () => {
    expect(await afterRefusal(lines('"","V1"', (items) => [[`"${items}"`]]))).toEqual(BASKETS);
  });

  it("a vector of one is bare, and one that counts up is a range", async () => {
    const cells = ['"c(""7"", ""9"")"', "7", "8", "2:4", "character(0)", "9"];
    const content = `order,items\n${cells.map((one, n) => `${n},${one}\n`).join("")}`;
    expect(await basketsOf(content)).toEqual([["7", "9"], ["7"], ["8"], ["2", "3", "4"], [], ["9"]]);
  });
});

it("Excel's pivot table is advised to be one, and its totals to be left out", async () => {
  const row = (name, items) =>
    `${name},${ITEMS.map((item) => (items.includes(item) ? 2 : ""))},${2 * items.length}\n`;
  const content = `Count of Item,Column Labels,,,\nRow Labels,${ITEMS},Grand Total\n${BASKETS.map((items, n) => row(n, items)).join("")}${row("Grand Total", ITEMS)}`;
  expect(await afterWarning(content, optionsIn(await refusalOf(content)))).toEqual(BASKETS);
});

it("Spark's names for columns are no basket", async () => {
  expect(await basketsOf(`_c0,_c1,_c2\n${BASKETS.map((items) => `${items}\n`).join("")}`)).toEqual(BASKETS);
});

it("a date goes with a time of day, though it is saved as midnight, or the time as Parquet's own", async () => {
  const options = { basketColumn: "no", itemColumn: "item", timeColumn: ["date", "time"] };
  const rows = ["2024-03-30T00:00:00.000", "3/30/2024 0:00"].map((date) => ({
    no: 1,
    item: 1,
    date,
    time: "23:30",
  }));
  const typed = parquetWriteBuffer({
    schema: [
      { name: "root", num_children: 4 },
      ...[
        { name: "no", type: "INT32" },
        { name: "item", type: "INT32" },
        { name: "date", type: "INT32", converted_type: "DATE" },
        {
          name: "time",
          type: "INT64",
          logical_type: { type: "TIME", isAdjustedToUTC: false, unit: "MICROS" },
        },
      ].map((column) => ({ ...column, repetition_type: "REQUIRED" })),
    ],
    columnData: Object.entries({ no: 1, item: 1, date: new Date("2024-03-30"), time: 84_600_000_000n }).map(
      ([name, value]) => ({ name, data: [value] }),
    ),
  });
  for (const content of [jsonl([rows[0]]), csv([rows[1]]), Buffer.from(typed)])
    expect((await readText(content, options)).times).toEqual([Date.UTC(2024, 2, 30, 23, 30)]);
});
