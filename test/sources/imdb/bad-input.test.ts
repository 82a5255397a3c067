import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { MAX_BASKET_ITEMS, MAX_LINE_BYTES } from "../../../sources/files/limits.js";
import {
  CASTS,
  credit,
  csv,
  dumpOf,
  filesOf,
  folderOf,
  person,
  raw,
  read,
  TABLES,
  title,
  withHeader,
} from "./dumps.js";

const gzipped = (rows, table) => gzipSync(raw(rows, table));
const asCsv = (rows, table) => csv(withHeader(rows, table), ",");
const withRows = (table, ...rows) => ({ ...TABLES, [table]: TABLES[table].toSpliced(2, 0, ...rows) });

describe.each([
  ["plain", raw],
  ["gzipped", gzipped],
  ["CSV", asCsv],
])("a malformed row of a %s file", (_, save) => {
  it.each([
    ["title.principals", ["tt0000002", "1", "nm1"], "expected 6 columns but found 3"],
    ["title.principals", [...credit("tt0000002", "nm1"), "more"], "expected 6 columns but found 7"],
    ["title.principals", credit("tt00x", "nm1"), '"tt00x" is not an id such as tt0000001'],
    ["title.principals", credit("tt0000001", "Ann"), '"Ann" is not an id such as nm0000001'],
    ["title.principals", credit("tt0000001", "nm1", "act\x01r"), '"act\\u0001r" is not a category'],
    ["title.basics", ["tt7", "movie"], "expected 9 columns but found 2"],
    ["title.basics", title("tt7", "movie", "soon"), '"soon" is not a startYear'],
    ["name.basics", person("7", "Seven"), '"7" is not an id such as nm0000001'],
  ])("in %s, %j, stops the run or is counted", async (table, row, cause) => {
    const folder = dumpOf(withRows(table, row, row), save);
    await expect(read(folder, { time: "year" })).rejects.toMatchObject({
      code: "BAD_INPUT",
      message: `${folder}/${table}.tsv, line 4: ${cause}; mend it, or pass --skip-bad-rows`,
    });
    const { casts, summary } = await read(folder, { time: "year", skipBadRows: true });
    expect(casts).toEqual(CASTS);
    expect(summary.skippedRows).toBe(2);
  });
});

describe("a damaged file", () => {
  it("counts lines, not records, past a quoted line break", async () => {
    const tables = withRows("title.basics", title("tt7", "short", "1990", "Drama", "a\nb"), ["tt8", "x"]);
    await expect(read(dumpOf(tables, asCsv))).rejects.toThrow("title.basics.tsv, line 7: expected 9");
  });

  it.each(Object.keys(TABLES))("is an error when the gzip of %s is cut short", async (table) => {
    // Long enough that the cut lies beyond what is read to learn the layout.
    const padding = "\n".repeat(3 << 20);
    const cut = gzipSync(raw(TABLES[table], table) + padding).subarray(0, -6);
    const folder = folderOf({ ...filesOf(), [`${table}.tsv`]: cut });
    await expect(read(folder, { skipBadRows: true })).rejects.toThrow(`${table}.tsv is a truncated gzip`);
  });

  it.each([
    ["title.basics", "", /title.basics.tsv is empty; get a whole copy/],
    ["title.principals", "<html>Not found</html>\n", /does not start like title.principals/],
    ["title.principals", "tconst\tnconst\ntt1\tnm1\n", /has no column category/],
    ["title.basics", "tconst\ttitleType\ntt1\tmovie\n", /has no column startYear/],
  ])("is refused when %s holds %j", async (table, content, message) => {
    const folder = folderOf({ ...filesOf(), [`${table}.tsv`]: content });
    await expect(read(folder, { years: "1990" })).rejects.toThrow(message);
  });
});

describe.each([raw, gzipped])("limits", (save) => {
  const withTitleOf = (bytes) =>
    dumpOf(withRows("title.basics", title("tt7", "short", "1990", "Drama", "x".repeat(bytes / 2))), save);

  it("let a long row through", async () => {
    expect((await read(withTitleOf(3 << 20))).casts).toEqual(CASTS);
  });

  it("stop at a row that is too long, even when bad rows are skipped", async () => {
    await expect(read(withTitleOf(MAX_LINE_BYTES), { skipBadRows: true })).rejects.toMatchObject({
      code: "INPUT_LIMIT",
      message: expect.stringContaining("title.basics.tsv, line 4: the row is over the limit"),
    });
  });
});

it("stops at a title with too many credits", async () => {
  const rows = "tt1\tnm1\tactor\n".repeat(MAX_BASKET_ITEMS + 1);
  const folder = folderOf({ "title.principals.tsv": `tconst\tnconst\tcategory\n${rows}` });
  await expect(read(folder)).rejects.toMatchObject({ code: "INPUT_LIMIT" });
});
