import { describe, expect, it } from "vitest";
import { mine } from "../../../pipelines/api/index.js";
import { Random } from "../../../sources/sample/random.js";
import { randomClicks, sessionsOf } from "../../support/clicks.js";
import { comparable, referenceResults } from "../../support/reference-windows.js";
import { file, read, readText, refusal, refusalOf } from "../read.js";

const jsonl = (...records) => file(records.map((one) => `${JSON.stringify(one)}\n`).join(""), "input.jsonl");
const TABLE =
  "Shop;Bon;Artikel;Menge;Tag;Zeit\nA;1;tea;2;13.01.2026;09:00\nB;1;tea;-1;13.01.2026;10:00\nB;1;jam;1;13.01.2026;10:30\n";
const COLUMNS = { basketColumn: "Bon", itemColumn: "Artikel" };

describe("choosing the fields of a file", () => {
  it("follows paths into JSON lines, and says which", async () => {
    const input = jsonl(
      {
        order: { id: 1 },
        at: "2026-01-02",
        lines: [
          { sku: "tea", n: 1 },
          { sku: "bag", n: 1 },
        ],
      },
      { order: { id: 2 }, at: "2026-01-03", lines: [{ sku: "jam", n: 0 }, { sku: "tea", n: 1 }, { n: 1 }] },
      { order: { id: 1 }, at: "2026-01-04", lines: [{ sku: "milk", n: 3 }] },
    );
    const fields = { basketColumn: "order.id", itemColumn: "lines[].sku", timeColumn: "at" };
    expect(await read(input, { ...fields, filter: ["lines[].n>0"], without: ["bag", "box"] })).toMatchObject({
      baskets: [["milk", "tea"], ["tea"]],
      ids: ["1", "2"],
      times: [Date.UTC(2026, 0, 2), Date.UTC(2026, 0, 3)],
      description: expect.stringContaining('items from "lines[].sku", baskets from "order.id"'),
      warnings: ["left out 1 row with no item", expect.stringMatching(/--without "box" matches no item/)],
    });
  });

  it("keeps every digit of a 64-bit id", async () => {
    const input = file('{"a":[9007199254740993,9007199254740992],"b":"9007199254740993"}\n', "ids.jsonl");
    expect((await read(input, { itemColumn: "a[]" })).baskets).toEqual([
      ["9007199254740992", "9007199254740993"],
    ]);
  });

  it("reads Debezium's rows, and says that nothing is taken back", async () => {
    const change = (op, after) => ({ schema: {}, payload: { before: null, after, op } });
    const input = jsonl(change("c", { o: 1, p: "a" }), change("u", { o: 1, p: "b" }), change("d", null));
    expect(await read(input, { basketColumn: "after.o", itemColumn: "after.p" })).toMatchObject({
      baskets: [["a", "b"]],
      warnings: ["2 of the records update or delete a row, and what they replace still counts"],
    });
  });

  it("refuses a path that is not there, and a record of the wrong type by its line", async () => {
    const input = jsonl({ lines: [{ sku: "a" }] }, { lines: "none" }, { lines: [{ sku: "b" }] });
    expect(await refusal(read(input, { itemColumn: "line[].sku" }))).toMatch(/paths there are lines\[\].sku/);
    expect(await refusal(read(input, { itemColumn: "lines[].sku" }))).toMatch(/line 2: .*needs a list/);
    expect((await read(input, { itemColumn: "lines[].sku", skipBadRows: true })).baskets).toEqual([
      ["a"],
      ["b"],
    ]);
  });

  it("names a table's baskets by two columns, joins a date and a time, and filters", async () => {
    const options = {
      ...COLUMNS,
      basketColumn: ["shop", "2"],
      timeColumn: ["Tag", "Zeit"],
      filter: ["menge>0"],
    };
    expect(await readText(TABLE, options)).toMatchObject({
      baskets: [["tea"], ["jam"]],
      times: [Date.UTC(2026, 0, 13, 9), Date.UTC(2026, 0, 13, 10, 30)],
    });
    expect(await refusalOf(TABLE, { ...COLUMNS, filter: ["Preis>0"] })).toMatch(
      /no column "Preis"; give --filter one of "Shop"/,
    );
  });

  it.each([
    ["baskets", () => file("tea,bag\nbag\n"), {}],
    ["a table", () => file("order,item\n1,tea\n1,bag\n2,bag\n"), {}],
    ["a filtered table", () => file("order,item\n1,tea\n1,bag\n2,bag\n"), { filter: ["order>0"] }],
    ["texts", () => file("id,text\n1,Tea bag\n2,a bag\n"), {}],
    ["a program's baskets", () => [["tea", "bag"], ["bag"]], {}],
  ])("drops an item from %s, and keeps its baskets", async (_, input, options) => {
    expect((await read(input(), { ...options, without: ["bag"] })).baskets).toEqual([["tea"], []]);
  });
});

describe("sessions in a file", () => {
  const SESSIONS = { basketColumn: "user", itemColumn: "page", timeColumn: "at", sessionGap: "30s" };

  it.each([1, 2, 3])("are those of a plain reference, in any order of rows: seed %i", async (seed) => {
    const clicks = randomClicks(new Random(seed), 600).toSorted((a, b) => a.page.localeCompare(b.page));
    const table = file(
      `user,page,at\n${clicks.map(({ user, page, at }) => `${user},${page},${at}\n`).join("")}`,
    );
    const expected = referenceResults(sessionsOf(clicks, 30_000), { window: "tumbling:120000", minCount: 2 });
    expect(expected.length).toBeGreaterThan(3);
    for (const input of [table, jsonl(...clicks)]) {
      const windows = await mine(input, { ...SESSIONS, window: "tumbling:2m", minCount: 2 });
      expect(windows.map(comparable)).toEqual(expected);
    }
  });

  it("go on through a silence of just the gap", async () => {
    const rows = ["a,12:00:00", "b,12:00:30", "c,12:01:00.001"].map(
      (row) => `u,${row.replace(",", ",2026-01-01 ")}\n`,
    );
    expect((await readText(`user,page,at\n${rows.join("")}`, SESSIONS)).baskets).toEqual([["a", "b"], ["c"]]);
  });

  it.each([
    ["no time", "user,page\nu,a\n", { basketColumn: "user", itemColumn: "page" }],
    ["no basket id", "a b\nb c\n", {}],
  ])("are refused where rows have %s", async (_, text, options) => {
    expect(await refusalOf(text, { ...options, sessionGap: "30s" })).toMatch(/--session-gap|--time-column/);
  });
});
