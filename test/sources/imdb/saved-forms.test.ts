import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { CASTS, credit, csv, dumpOf, N, person, raw, read, TABLES, title, tsv, withHeader } from "./dumps.js";

const text = (change) => (rows, table) => change(raw(rows, table));
const cells = (change) => (rows, table) => tsv(withHeader(rows, table).map((row) => row.map(change)));
const quoted = (separator, always) => (rows, table) => csv(withHeader(rows, table), separator, always);
const utf16 = (content) => Buffer.from(content, "utf16le");

const FORMS = {
  "no header": tsv,
  "no header, behind a byte-order mark": (rows) => `\ufeff${tsv(rows)}`,
  "no header, as CSV": (rows) => csv(rows, ","),
  "no last line feed": text((content) => content.trimEnd()),
  "CSV quoting between tabs": quoted("\t"),
  "every cell quoted, between tabs": quoted("\t", true),
  commas: quoted(","),
  "semicolons under a sep= line": (rows, table) => `sep=;\n${quoted(";")(rows, table)}`,
  "a byte-order mark": text((content) => `\ufeff${content}`),
  CRLF: text((content) => content.replaceAll("\n", "\r\n")),
  CR: text((content) => content.replaceAll("\n", "\r")),
  "UTF-16": text((content) => utf16(`\ufeff${content}`)),
  "UTF-16, big-endian and unmarked": text((content) => utf16(content).swap16()),
  "Windows-1252": text((content) => Buffer.from(content, "latin1")),
  "decomposed accents": text((content) => content.normalize("NFD")),
  "a title above the header": text((content) => `Exported from IMDb\n\n${content}`),
  "empty rows": text((content) => content.replaceAll("\n", "\n\n\t\t\t\n")),
  "empty cells after the last": text((content) => content.replace(/(?<=.\n.+)\n/g, "\t\t\n")),
  "two files joined, header and all": (rows, table) =>
    raw(rows.slice(0, 2), table) + raw(rows.slice(2), table),
  "padded cells": cells((cell) => ` ${cell} `),
  "headers in another case": text((content) => content.replace(/.*/, (header) => header.toUpperCase())),
  "nulls left empty, years as decimals": cells((cell) => (cell === N ? "" : cell.replace(/^\d{4}$/, "$&.0"))),
  "columns in another order": (rows, table) => tsv(withHeader(rows, table).map((row) => row.toReversed())),
  "an index column first": (rows, table) =>
    csv(
      withHeader(rows, table).map((row, index) => [index === 0 ? "" : `${index}`, ...row]),
      ",",
    ),
};

describe.each([
  ["plain", (content) => content],
  ["gzipped", gzipSync],
])("a %s dump saved another way", (_, pack) => {
  it.each(Object.keys(FORMS))("gives the same answer with %s", async (form) => {
    const folder = dumpOf(TABLES, (rows, table) => pack(FORMS[form](rows, table)));
    const { casts, years, summary } = await read(folder, { time: "year" }, { searchNamesAbove: 0 });
    expect(casts).toEqual(CASTS);
    expect(years).toEqual({ tt0000001: 1950, tt10000003: 2020, tt1000004: Number.NaN });
    expect(summary.rows).toBe(8);
    const filtered = await read(folder, { genres: ["Drama"], professions: ["actress"] });
    expect(filtered.casts).toEqual({ tt0000001: ["Zoë Two"] });
  });
});

describe("quotes", () => {
  const named = (names) => ({
    "title.basics": names.map((name, index) => title(`tt${index}`, "movie", "1990", "Drama", name)),
    "title.principals": names.map((_, index) => credit(`tt${index}`, `nm${index}`)),
    "name.basics": names.map((name, index) => person(`nm${index}`, name)),
  });

  it.each([raw, tsv])("are plain text in the dump as IMDb writes it", async (save) => {
    const names = ['"Big" Day', '"Open', "End", 'Shut"', '"Whole"'];
    const { casts } = await read(dumpOf(named(names), save));
    expect(Object.values(casts)).toEqual(names.map((name) => [name]));
  });

  it.each(["\t", ","])("may hold a tab or a line break in a CSV separated by %j", async (separator) => {
    for (const gap of ["\t", "\n"]) {
      const tables = { ...named([`Two${gap}Parts`, "End"]), "name.basics": [person("nm1", "End")] };
      expect((await read(dumpOf(tables, quoted(separator)))).casts).toEqual({ tt0: ["nm0"], tt1: ["End"] });
    }
  });
});

it("says what it took the files to be", async () => {
  const { summary } = await read(dumpOf(TABLES, (rows) => utf16(`\ufeff${csv(rows, ";")}`)));
  expect(summary.description).toBe('imdb, UTF-16, separated by ";", no header row');
});
