import { describe, expect, it } from "vitest";
import { folder, read, readText } from "./read.js";
import { cellsOf, jsonl, parquetOf } from "./saved-rows.js";
import { workbook } from "./shapes.js";

const FLAGS = { basketColumn: "no", itemColumn: "ware" };
const WARNING = "6 basket ids come back on other days, and each was one basket; to keep them apart, pass ";
const dayAt = (day) => new Date(Date.UTC(2024, 2, day));
const iso = (day) => dayAt(day).toJSON().slice(0, 10);

/** Six receipts on each of three days. `step` keeps one day's numbers apart from the next's. */
const receipts = (spell = iso, step = 0, name = "Tag") =>
  [2, 25, 26].flatMap((day) =>
    [1, 2, 3, 4, 5, 6].flatMap((no) =>
      ["ale", "fig"].map((ware) => ({ no: no + step * day, ware, [name]: spell(day), n: 1 })),
    ),
  );
const csv = (rows) =>
  `${cellsOf(rows)
    .map((cells) => `${cells.join(";")}\n`)
    .join("")}`;
const parquet = (rows, rowGroupSize = 7) => parquetOf(rows, { rowGroupSize });
const byNumber = (rows) => rows.toSorted((a, b) => a.no - b.no);
const warningsOf = async (content, options) => (await readText(content, { ...FLAGS, ...options })).warnings;
const columnsIn = (advice) =>
  Array.from(advice.matchAll(/--basket-column '?([^\s,']+)/g), ([, name]) => name);

describe.each([
  ["CSV", csv],
  ["CSV with times", csv, { timeColumn: "Tag" }],
  ["filtered CSV", csv, { filter: "n>0" }],
  ["joined cells", csv, { itemSeparator: "|" }],
  ["two columns of ids", csv, { basketColumn: ["n", "no"] }],
  ["attributes", csv, { format: "attributes", itemColumn: undefined }],
  ["a workbook", (rows) => workbook({ Sales: cellsOf(rows) })],
  ["JSON lines", jsonl],
  [
    "one nested record",
    (rows) =>
      JSON.stringify({ all: rows.map(({ no, Tag, ware }) => ({ no, head: { Tag }, lines: [{ ware }] })) }),
    { basketColumn: "all[].no", itemColumn: "all[].lines[].ware" },
  ],
  ["Parquet", parquet],
  ["Parquet with times", parquet, { timeColumn: "Tag" }],
  ["filtered Parquet", parquet, { filter: "n>0" }],
  ["Parquet's own dates", (rows) => parquet(rows.map((row) => ({ ...row, Tag: new Date(row.Tag) })))],
])("receipts in %s", (_, write, options = {}) => {
  it.each([
    ["by day", receipts()],
    ["by number", byNumber(receipts())],
  ])("get a warning that works, if their numbers start again and they are sorted %s", async (_, rows) => {
    const warnings = await warningsOf(write(rows), options);
    expect(warnings).toEqual([expect.stringContaining(WARNING)]);
    const mended = await readText(write(rows), {
      ...FLAGS,
      ...options,
      basketColumn: columnsIn(warnings[0]),
    });
    expect([mended.baskets.length, mended.warnings]).toEqual([18, []]);
  });

  it("get none if their numbers go on", async () => {
    expect(await warningsOf(write(receipts(iso, 10)), options)).toEqual([]);
  });
});

describe.each([
  ["2024/3/2", (day) => `2024/3/${day}`],
  ["2024-03-02T18:01:00Z", (day, tick) => `${iso(day)}T1${tick}:01:00Z`],
  ["3/2/24 6:30 PM", (day, tick) => `3/${day}/24 ${tick}:30 PM`],
  ["2 March 2024", (day) => `${day} March 2024`],
  ["September 2, 2024", (day) => `September ${day}, 2024`],
  ["Sat Mar 02 18:30:00 +0000 2024", (day, tick) => `Sat Mar ${day} 1${tick}:30:00 +0000 2024`],
  ["20240302", (day) => 20240300 + day],
  ["seconds", (day, tick) => dayAt(day) / 1000 + tick],
  ["milliseconds", (day, tick) => dayAt(day).getTime() + 1e6 * tick],
  ["nanoseconds", (day, tick) => `${dayAt(day).getTime() + tick}000000`],
])("days that are spelled as %s", (_, spell) => {
  it.each([csv, jsonl])("are told apart, and their hours are not: %#", async (write) => {
    let tick = 0;
    const rows = (step) => byNumber(receipts((day) => spell(day, 1 + (tick++ % 2)), step, "date"));
    expect(await warningsOf(write(rows(0)))).toEqual([expect.stringContaining(WARNING)]);
    expect(await warningsOf(write(rows(10)))).toEqual([]);
  });
});

describe.each([csv, jsonl, parquet])("the column of days: %#", (write) => {
  const adding = (rows, more) => write(rows.map((row, at) => ({ ...more(at), ...row })));

  it("is the order's own, not that of a delivery or of the time of day", async () => {
    const others = (at) => ({ time: "10:30:00", ship_date: iso(1 + (at % 9)) });
    expect(await warningsOf(adding(receipts(iso, 10, "order_date"), others))).toEqual([]);
    expect(await warningsOf(adding(receipts(iso, 0, "order_date"), others))).toEqual([
      `${WARNING}--basket-column order_date --basket-column no`,
    ]);
  });

  it("is not one of codes or of large numbers", async () => {
    const others = (at) => ({ code: `555-123-${1000 + at}`, version: `1.2.${at % 9}`, ean: 1e9 + 1e6 * at });
    expect(
      await warningsOf(
        adding(
          receipts(() => "x", 10),
          others,
        ),
      ),
    ).toEqual([]);
  });

  it("leads to sessions too, where it has times of day", async () => {
    let minute = 10;
    const content = write(receipts((day) => `${iso(day)} 09:${minute++}`));
    expect(await warningsOf(content)).toEqual([
      expect.stringMatching(/ add --time-column Tag --session-gap 30m$/),
    ]);
    const sessions = await readText(content, { ...FLAGS, timeColumn: "Tag", sessionGap: "30m" });
    expect([sessions.baskets.length, sessions.warnings]).toEqual([18, []]);
  });
});

it("a value that is no day makes no bad row", async () => {
  const rows = receipts((day) => ({ date: iso(day) }));
  const odd = [7, null, [], { date: {} }].map((Tag) => ({ no: 1, ware: "ale", Tag }));
  expect(await warningsOf(jsonl([...rows, ...odd]))).toEqual([expect.stringContaining(WARNING)]);
});

it.each([csv, jsonl, (rows) => parquet(rows, 4000)])(
  "many ids are judged by the first: %#",
  async (write) => {
    const rows = [2, 3].flatMap((day) =>
      Array.from({ length: 10_100 }, (_, at) => ({
        no: at % 10 ? day * 1e5 + at : at,
        ware: "ale",
        Tag: iso(day),
      })),
    );
    expect(await warningsOf(write(rows))).toEqual([
      expect.stringMatching(/^1000 of the first 10000 basket ids/),
    ]);
  },
);

describe("receipts with no dates, in a file for each day", () => {
  const filesOf = (write, nameOf, step = 0) =>
    folder(
      Object.fromEntries(
        [2, 25, 26].map((day) => [
          nameOf(day),
          write(receipts(iso, step).flatMap(({ Tag, ...row }) => (Tag === iso(day) ? row : []))),
        ]),
      ),
    );

  describe.each([[csv], [csv, { filter: "n>0" }], [jsonl], [parquet], [parquet, { filter: "n>0" }]])(
    "%#",
    (write, more = {}) => {
      const warningsIn = async (...how) =>
        (await read(filesOf(write, ...how), { ...FLAGS, ...more })).warnings;

      it.each([(day) => `sales_${iso(day)}`, (day) => `year=2024/month=3/day=${day}/part-0`])(
        "get a warning if their numbers start again: %#",
        async (nameOf) => {
          expect(await warningsIn(nameOf)).toEqual([
            expect.stringContaining("6 basket ids come back on other days"),
          ]);
          expect(await warningsIn(nameOf, 10)).toEqual([]);
        },
      );

      it("get none in the parts of one day", async () => {
        expect(await warningsIn((day) => `2024-05-01/part-${day}`)).toEqual([]);
      });
    },
  );

  it.each([{}, { filter: "n>0" }])(
    "are kept apart by the folders of a partitioned Parquet table: %j",
    async (more) => {
      const path = filesOf(parquet, (day) => `shop=A%2FB/date=${iso(day)}/part-0.parquet`);
      const readWith = (options) => read(path, { ...FLAGS, ...more, ...options });
      expect((await readWith({})).warnings).toEqual([`${WARNING}--basket-column date --basket-column no`]);
      expect((await readWith({ basketColumn: ["date", "no"] })).baskets).toHaveLength(18);
      expect((await readWith({ filter: ["date>2024-03-25", "shop=A/B"], timeColumn: "date" })).times).toEqual(
        Array(6).fill(dayAt(26).getTime()),
      );
      expect((await readWith({ itemColumn: "date" })).baskets[0]).toEqual([2, 25, 26].map(iso));
    },
  );
});

describe.each([csv, jsonl, parquet])("a date among the columns: %#", (write) => {
  it.each([
    ["date_key", (day) => 20240300 + day],
    ["day", (day) => day],
  ])("may be a number named %s", async (name, spell) => {
    expect(await warningsOf(write(receipts(spell, 0, name)))).toEqual([
      `${WARNING}--basket-column ${name} --basket-column no`,
    ]);
  });

  it("is advised with its month, if it is the day of one", async () => {
    const rows = receipts((day) => day, 0, "day").map((row) => ({ month: 3, ...row }));
    expect(columnsIn((await warningsOf(write(rows)))[0])).toEqual(["day", "month", "no"]);
  });

  it("may be that of a delivery, unless a basket's lines each have their own", async () => {
    expect(await warningsOf(write(receipts(iso, 0, "ship_date")))).toHaveLength(1);
    const rows = receipts(() => "x", 10).map((row, at) => ({ ...row, ship_date: iso(1 + (at % 7)) }));
    expect(await warningsOf(write(rows))).toEqual([]);
  });

  it("is not the basket's if each item keeps its own", async () => {
    const rows = receipts(() => "x", 10).map((row) => ({
      ...row,
      launched: iso(row.ware === "ale" ? 1 : 9),
    }));
    expect(await warningsOf(write(rows))).toEqual([]);
  });
});
