import { NO_VALUE } from "../fields/cell-lists.js";
import type { SampleRow } from "../files/csv-dialect.js";
import { isIndexName, PIVOT_CORNER } from "./column-names.js";
import { columnNamed, isColumnNumber, MOST_TITLES, type Sniffed } from "./header.js";
import { looksLikeHeader } from "./table-signs.js";

/** What a file of baskets holds besides its items. */
export interface BasketLayout {
  readonly headerLines: number;
  /** Columns, from 0. */
  readonly skipped: ReadonlySet<number>;
  /** What fills the short rows, such as `NA`. */
  readonly padding: string | null;
  /** Such a word that may as well be an item, and is read as one. */
  readonly doubted: string | null;
  /** Whether `7.0` is the item `7`. */
  readonly hasFloats: boolean;
}

const FEWEST_ROWS_FOR_A_PATTERN = 6;

export function basketLayout(
  { file }: Sniffed,
  sample: readonly SampleRow[],
  separator: string,
  skipColumns: readonly string[],
): BasketLayout {
  const rows = separator === " " ? sample : fromNumberedHeader(withoutBlankEnds(sample));
  const [first = [], ...others] = rows.map(({ cells }) => cells);
  const leading = separator === " " ? null : columnsBeforeNumbered(rows);
  const isIndexed = leading === 1 && isIndexName(first[0]);
  const hasHeader =
    leading === 0 ||
    file.part === "Parquet" ||
    isIndexed ||
    (skipColumns.length > 0 &&
      (leading !== null || !skipColumns.every(isColumnNumber) || looksLikeHeader(first, others)));
  const headerLines = hasHeader ? (rows[0]?.lastLine ?? 0) : 0;
  const header = { separator, names: first, lastLine: headerLines, titles: 0 };
  const skipped = new Set(skipColumns.map((name) => columnNamed(file, header, name, "--skip-column")));
  if (isIndexed) skipped.add(0);

  const body = hasHeader ? others : [first, ...others];
  const word = body.map((cells) => cells.at(-1) ?? "").find((cell) => NO_VALUE.test(cell)) ?? null;
  const trails = (cells: readonly string[]): boolean =>
    cells.length === first.length &&
    cells.every((cell, at) => cell !== word || (cells[at + 1] ?? word) === word);
  const mayPad = word !== null && body.every(trails);
  const pads = mayPad && (hasHeader || body.some((cells) => cells.at(-2) === word));
  return {
    headerLines,
    skipped,
    padding: pads ? word : null,
    doubted: mayPad && !pads ? word : null,
    hasFloats: separator !== " " && mixesFloats(body),
  };
}

/** pandas writes whole numbers as floats in the columns that have gaps, and only there. */
function mixesFloats(body: readonly (readonly string[])[]): boolean {
  const columns = (body[0] ?? []).map((_, at) =>
    body.map((cells) => cells[at]).filter((cell) => cell !== "" && !NO_VALUE.test(cell)),
  );
  const those = (spelling: RegExp): number =>
    columns.filter((cells) => cells.length > 0 && cells.every((cell) => spelling.test(cell))).length;
  const [wholes, floats] = [those(/^\d+$/), those(/^\d+\.0$/)];
  return (
    wholes > 0 &&
    floats > 0 &&
    wholes + floats === those(/./) &&
    body.every(({ length }) => length === columns.length)
  );
}

/** A separator may end every row. */
function withoutBlankEnds(rows: readonly SampleRow[]): readonly SampleRow[] {
  const isEnded = rows.every(({ cells }) => cells.length > 1 && cells.at(-1) === "");
  return isEnded ? rows.map((row) => ({ ...row, cells: row.cells.slice(0, -1) })) : rows;
}

/** The rows from a header that numbers its columns on, if only titles and comments stand above one. */
function fromNumberedHeader(rows: readonly SampleRow[]): readonly SampleRow[] {
  const start = rows.findIndex(({ cells }) => !/^[#`]| /.test(cells[0]) || cells.slice(1).join("") !== "");
  const isHeaded = start > 0 && start <= MOST_TITLES && columnsBeforeNumbered(rows.slice(start)) !== null;
  return isHeaded ? rows.slice(start) : rows;
}

/** For a header that numbers its columns, as `Item 1,Item 2` or pandas's `0,1,2` do: how many come before those. */
export function columnsBeforeNumbered(rows: readonly Pick<SampleRow, "cells">[]): number | null {
  if (rows.length < 2) return null;
  const [first, ...body] = rows.map(({ cells }) => cells);
  const stems = first
    .slice(0, 4)
    .map((cell) => /^((?:item|product|col|column|v|x)[ _]?)1$|^(_c|)0$/i.exec(cell));
  const leading = stems.findIndex((stem) => stem !== null);
  if (leading < 0 || first.length < leading + 2) return null;
  const prefix = stems[leading]?.[1] ?? stems[leading]?.[2] ?? "";
  const sameKind = (cell: string): boolean =>
    cell.startsWith(prefix) && /^\d+$/.test(cell.slice(prefix.length));
  const isIndexed = leading === 1 && isIndexName(first[0]) && body.every(([index]) => /^\d+$/.test(index));
  const isByPandas = isIndexed || (mixesFloats(body) && body.some((cells) => cells.at(-1) === ""));
  const isNumbered = first
    .slice(leading)
    .every((cell, at) => cell === `${prefix}${at + Number(first[leading].slice(-1))}`);
  const fits = (cells: readonly string[]): boolean =>
    cells.length <= first.length && (isByPandas || !cells.slice(leading).some(sameKind));
  return isNumbered && body.every(fits) ? leading : null;
}

/** As pandas and R write one, and as a spreadsheet's pivot table has. */
export function hasColumnOfRowNames([first, ...body]: readonly SampleRow[]): boolean {
  const counts =
    body.length > 1 &&
    body.every(
      ({ cells }, at) =>
        /^\d+$/.test(cells[0]) && (at === 0 || Number(cells[0]) > Number(body[at - 1].cells[0])),
    );
  return (
    (counts && isIndexName(first.cells[0])) ||
    body.slice(0, MOST_TITLES).some(({ cells }) => cells[0] === PIVOT_CORNER)
  );
}

/** What the first column does in place of holding items, or null. */
export function roleOfFirstColumn(rows: readonly SampleRow[]): string | null {
  const all = rows.map(({ cells }) => cells.filter((cell) => cell !== ""));
  const varies = new Set(all.map(({ length }) => length)).size > 1;
  if (all.length < FEWEST_ROWS_FOR_A_PATTERN || !varies) return null;
  if (all.every(([first, ...rest]) => first === String(rest.length))) return "counts the items after it";
  const others = all.flatMap((cells) => cells.slice(1));
  const [, stem = "", start = ""] = /^(\D*)(\d+)$/.exec(all[0][0] ?? "") ?? [];
  const isNext = ([first = ""]: string[], at: number): boolean =>
    first.startsWith(stem) &&
    /^\d+$/.test(first.slice(stem.length)) &&
    Number(first.slice(stem.length)) === Number(start) + at;
  const recur = all.length >= 20 || new Set(others).size * 2 <= others.length;
  return start !== "" && all.every(isNext) && recur ? "numbers the rows" : null;
}
