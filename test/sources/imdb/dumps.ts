import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { locateDump } from "../../../sources/imdb/locate.js";
import { openDump } from "../../../sources/imdb/open-dump.js";
import { TUNING } from "../../../sources/imdb/table-reader.js";
import { COLUMNS } from "../../../sources/imdb/tables.js";

const root = mkdtempSync(join(tmpdir(), "basketflow-imdb-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

export const N = "\\N";
export const title = (id, type = "movie", year = "1990", genres = "Drama", name = "A Title") => [
  id,
  type,
  name,
  name,
  "0",
  year,
  N,
  "90",
  genres,
];
export const credit = (id, person, category = "actor") => [id, "1", person, category, N, '["A Part"]'];
export const person = (id, name, professions = "actor") => [id, name, N, N, professions, N];

export const TABLES = {
  "title.basics": [
    title("tt0000001", "movie", "1950", "Comedy,Drama"),
    title("tt0000002", "short", "1951"),
    title("tt10000003", "movie", "2020", "Horror"),
    title("tt1000004", "movie", N, N),
    title("tt1000005"),
  ],
  "title.principals": [
    credit("tt0000001", "nm0000001"),
    credit("tt0000001", "nm10000002", "actress"),
    credit("tt0000001", "nm1000003", "director"),
    credit("tt0000002", "nm0000001"),
    credit("tt10000003", "nm1000003"),
    credit("tt10000003", "nm10000002", "actress"),
    credit("tt1000004", "nm9999999"),
    credit("tt1000005", "nm0000001", "self"),
  ],
  "name.basics": [
    person("nm0000001", 'Al "Ace" One'),
    person("nm10000002", "Zoë Two", "writer,actress"),
    person("nm1000003", "Cy Three, Jr.", "director"),
  ],
};

/** What TABLES holds under the default filters. */
export const CASTS = {
  tt0000001: ['Al "Ace" One', "Zoë Two"],
  tt10000003: ["Cy Three, Jr.", "Zoë Two"],
  tt1000004: ["nm9999999"],
};

export const tsv = (rows) => rows.map((row) => `${row.join("\t")}\n`).join("");
export const withHeader = (rows, table) => [COLUMNS[table], ...rows];
export const raw = (rows, table) => tsv(withHeader(rows, table));

export function csv(rows, separator, always = false) {
  const quote = (cell) =>
    always || /["\n]/.test(cell) || cell.includes(separator) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return rows.map((row) => `${row.map(quote).join(separator)}\n`).join("");
}

/** A new folder with these files, by relative path. */
export function folderOf(files) {
  const folder = mkdtempSync(join(root, "dump-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function filesOf(tables = TABLES, save = raw, nameOf = (table) => `${table}.tsv`) {
  return Object.fromEntries(
    Object.entries(tables).map(([table, rows]) => [nameOf(table), save(rows, table)]),
  );
}

export const dumpOf = (tables, save, nameOf) => folderOf(filesOf(tables, save, nameOf));

/** Reads a dump, or the paths of one, to its end. `casts` has its titles in order of their ordinals. */
export async function read(input, options = {}, { threads = 1, ...tuning } = {}) {
  const dump = input.files ? input : await locateDump([input].flat());
  const source = await openDump(dump, options, { threads }, { ...TUNING, ...tuning });
  try {
    const baskets = [];
    const years = {};
    for await (const { baskets: ordinals, starts, items, times } of source.batches) {
      ordinals.forEach((ordinal, run) => {
        baskets[ordinal] ??= [];
        baskets[ordinal].push(...items.subarray(starts[run], starts[run + 1]));
        if (times !== null) years[source.basketId(ordinal)] = times[run];
      });
    }
    const everyone = Array.from({ length: source.vocabulary.size }, (_, item) => item);
    const labels = await source.vocabulary.labels(everyone);
    const casts = Object.fromEntries(
      Array.from(baskets, (items, ordinal) => [source.basketId(ordinal), items.map((item) => labels[item])]),
    );
    const ids = everyone.map((item) => source.vocabulary.id(item));
    return { casts, baskets, years, ids, labels, summary: source.summary() };
  } finally {
    await source.close();
  }
}
