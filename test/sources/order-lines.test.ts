import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import { IdTable } from "../../schemas/data/id-table.js";
import { openSource } from "../../sources/open-source.js";
import { Random } from "../../sources/sample/random.js";
import { drain, file, readText, refusalOf } from "./read.js";

// The readers of plain order lines have fast paths. A filter that every row passes takes the general one instead.
const GENERAL = { filter: "quantity>0" };
const NAMES = [
  "a",
  "ab",
  "abcd",
  "abcde",
  "x".repeat(24),
  `${"x".repeat(24)}y`,
  `${"x".repeat(24)}z`,
  "é",
  "e\u0301",
  " a",
  'b"',
  "c,d",
  "",
];

function orderLines(seed, count, disorder) {
  const random = new Random(seed);
  const rows = [];
  for (let order = 8; rows.length < count; order++)
    for (let left = random.between(1, 9); left > 0; left--) {
      const id = random.chance(disorder) ? random.below(order) : order;
      const item = random.chance(0.2) ? NAMES[random.below(NAMES.length)] : `p${random.zipf(300, 2)}`;
      const name = random.chance(0.3) ? null : `name ${random.below(3)}`;
      rows.push({ id, item, name, at: 1.7e12 + 1000 * id - 1000 * Number(random.chance(0.1)) });
    }
  return rows;
}

const cell = (text) => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const asCsv = (rows) =>
  `order_id,timestamp,quantity,product_name,sku\n${rows.map(({ id, at, name, item }) => `${id},${at},1,${name ?? ""},${cell(item)}\n`).join("")}`;

function asParquet(rows, { codec, rowGroupSize, encoding, idOf }) {
  const columns = {
    order_id: ({ id }) => idOf(id),
    timestamp: ({ at }) => new Date(at),
    quantity: () => 1,
    product_name: ({ name }) => name,
    sku: ({ item }) => item || null,
  };
  const columnData = Object.entries(columns).map(([name, pick]) => ({
    name,
    data: rows.map(pick),
    encoding,
  }));
  return Buffer.from(parquetWriteBuffer({ columnData, codec, rowGroupSize, pageSize: 2000 }));
}

const allOf = async (content, options) => described(await readText(content, options));

async function described({ sets, ids, times, rows, warnings, source }) {
  const { vocabulary } = source;
  const items = Array.from({ length: vocabulary.size }, (_, item) => item);
  const names = (await vocabulary.labels(items)).map((label, item) => `${vocabulary.id(item)}=${label}`);
  return JSON.stringify({
    ids,
    times,
    rows,
    warnings,
    baskets: sets.map((set) => [...set].map((item) => names[item])),
  });
}

describe.each([{}, { time: "timestamp" }])("order lines, with the options %j", (options) => {
  it.each([
    [300, 0.1],
    [40_000, 0],
    [12_000, 0.01],
  ])("are the same by the fast path of CSV: %d rows", async (count, disorder) => {
    const text = asCsv(orderLines(count, count, disorder));
    expect(await allOf(text, options)).toBe(await allOf(text, { ...options, ...GENERAL }));
  });

  it("are the same from Parquet, however it is written", () => {
    const anyWay = fc.record({
      codec: fc.constantFrom("SNAPPY", "UNCOMPRESSED"),
      rowGroupSize: fc.constantFrom(7, 5000),
      encoding: fc.constantFrom("PLAIN", "RLE_DICTIONARY"),
      idOf: fc.constantFrom(BigInt, Number, String),
    });
    const holds = async (seed, way) => {
      const rows = orderLines(seed, 600, 0.05);
      const due = await allOf(asCsv(rows), options);
      expect(await allOf(asParquet(rows, way), options)).toBe(due);
      expect(await allOf(asParquet(rows, way), { ...options, ...GENERAL })).toBe(due);
    };
    return fc.assert(fc.asyncProperty(fc.nat(1000), anyWay, holds), { seed: 17, numRuns: 12 });
  });
});

it.each([
  ["1,a\n", "the row has 2 cells"],
  ["1,a,x,y\n", "the row has 4 cells"],
  [",a,x\n", "the row has no basket id"],
  ["1,a,\0\n", "the row holds a zero byte"],
])("the bad row %j is found on its own line, far into a run", async (row, cause) => {
  const run = "1,a,x\n".repeat(50_000);
  expect(await refusalOf(`order,item,note\n${run}${row}${run}`)).toContain(`line 50002: ${cause}`);
});

it("Parquet's bad rows are found by their number, and skipped alone", async () => {
  const columnData = [
    { name: "order", data: [1, null, null, 2, 2, 3] },
    { name: "item", data: [1, 2, 3, 4, 1e300, 5], type: "DOUBLE" },
  ];
  const content = Buffer.from(parquetWriteBuffer({ columnData }));
  expect(await refusalOf(content)).toMatch(/row 5: item is a number too large/);
  expect(await readText(content, { skipBadRows: true })).toMatchObject({
    baskets: [["1"], ["4"], ["5"]],
    skippedRows: 3,
  });
});

it.each([
  [{ type: "BYTE_ARRAY" }, [Uint8Array.of(255, 1), Uint8Array.of(254, 1)], ["ff01", "fe01"]],
  [
    { type: "FIXED_LEN_BYTE_ARRAY", type_length: 2 },
    [Uint8Array.of(0, 1), Uint8Array.of(0, 2)],
    ["0001", "0002"],
  ],
  [
    { type: "INT64", converted_type: "DECIMAL", precision: 18, scale: 2 },
    [123456789012345689n, 1250n],
    ["1234567890123456.89", "12.5"],
  ],
  [
    { type: "INT64", converted_type: "TIMESTAMP_MICROS" },
    [1n, 1000n],
    ["1970-01-01T00:00:00.000001Z", "1970-01-01T00:00:00.001Z"],
  ],
])("Parquet's ids stay apart, as %j", async (type, data, ids) => {
  const columns = [
    { name: "order", ...type },
    { name: "item", type: "DOUBLE" },
  ];
  const content = Buffer.from(
    parquetWriteBuffer({
      schema: [
        { name: "root", num_children: 2 },
        ...columns.map((column) => ({ ...column, repetition_type: "REQUIRED" })),
      ],
      columnData: [
        { name: "order", data: [...data, data[0]] },
        { name: "item", data: [1, 2, Number.NaN] },
      ],
    }),
  );
  for (const options of [{}, { without: ["none"] }])
    expect(await readText(content, options)).toMatchObject({ ids, baskets: [["1"], ["2"]] });
});

it("pandas's index holds no item of a Parquet file", async () => {
  const columnData = Object.entries({ ale: [1, 0], fig: [1, 2], customer: [7, 8] }).map(([name, data]) => ({
    name,
    data,
  }));
  const kvMetadata = [{ key: "pandas", value: '{"index_columns":["customer"]}' }];
  const content = Buffer.from(parquetWriteBuffer({ columnData, kvMetadata }));
  expect((await readText(content, { format: "onehot" })).baskets).toEqual([["ale", "fig"], ["fig"]]);
  expect((await readText(content, { format: "onehot", basketColumn: "customer" })).ids).toEqual(["7", "8"]);
  expect((await readText(content, { itemColumn: "customer" })).warnings).toEqual([
    expect.stringContaining("--basket-column"),
  ]);
});

describe("a file that is large enough for threads to share", () => {
  const note = "n".repeat(1000);
  const line = (n) =>
    `${(7 * n) % 9001},2024-01-0${1 + (n % 3)},p${n % 50},${n > 30_000 ? `name ${n}` : ""},${note}\n`;
  const lines = Array.from({ length: 34_000 }, (_, n) => line(n));
  const returning = lines.map((_, n) => `${n % 32_000},2024-01-0${n < 32_000 ? 1 : 2},p${n % 50},,${note}\n`);
  const quoted = `1,2024-01-01,p1,,"${"1,2024-01-01,ghost,,x\n".repeat(9000)}"\n`;

  it.each([
    ["is sound", lines, "come back on other days"],
    ["has ids that come back only in its last share", returning, "2000 of the first 10000 basket ids"],
    ["has a bad row near its end", lines.with(33_000, "1,2\n"), "line 33002"],
    ["has a quoted cell where it is cut", lines.with(25_230, quoted), "look like rows"],
    ["has Latin-1 near its end", lines.with(33_000, "1,2024-01-01,caf\xe9,,\n"), "Windows-1252"],
  ])("is read as one thread reads it, if it %s", async (_, rows, said) => {
    const path = file(Buffer.from(`order,date,sku,product_name,note\n${rows.join("")}`, "latin1"));
    const readWith = async (threads) =>
      described(await drain(await openSource(path, { skipBadRows: true }, { threads })));
    const alone = await readWith(1);
    expect([(await readWith(2)) === alone, alone.includes(said)]).toEqual([true, true]);
  });
});

it("Parquet's times with no zone are read in --time-zone, and its instants are not", async () => {
  const at = (name, isAdjustedToUTC) => ({
    name,
    type: "INT64",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC, unit: "MILLIS" },
  });
  const columns = [
    { name: "order", type: "INT32" },
    { name: "item", type: "INT32" },
    at("local", false),
    at("instant", true),
  ];
  const content = Buffer.from(
    parquetWriteBuffer({
      schema: [
        { name: "root", num_children: 4 },
        ...columns.map((column) => ({ ...column, repetition_type: "REQUIRED" })),
      ],
      columnData: columns.map(({ name, type }) => ({ name, data: [type === "INT64" ? 0n : 1] })),
    }),
  );
  for (const more of [{}, { filter: "instant>=1970-01-01" }]) {
    const timesBy = async (timeColumn) =>
      (await readText(content, { timeColumn, timeZone: "Asia/Tokyo", ...more })).times;
    expect([await timesBy("local"), await timesBy("instant")]).toEqual([[-9 * 3_600_000], [0]]);
  }
});

it("ids are numbered by first appearance, whether or not they ascend", () => {
  const holds = (ascending, others) => {
    const ids = [...ascending.toSorted((a, b) => a - b), ...others].map(String);
    const [table, distinct] = [new IdTable(), [...new Set(ids)]];
    expect(ids.map((id) => table.intern(Buffer.from(id), 0, id.length))).toEqual(
      ids.map((id) => distinct.indexOf(id)),
    );
  };
  fc.assert(
    fc.property(fc.array(fc.nat(120), { size: "medium" }), fc.array(fc.nat(120), { size: "medium" }), holds),
    { seed: 17 },
  );
});

it("a cell past the header's is a bad row, also after a row that has a blank one there", async () => {
  expect(await refusalOf("order,item\n1,a\n1,a,\n1,a,x\n1,a\n1,a\n")).toContain(
    "line 4: the row has 3 cells",
  );
});
