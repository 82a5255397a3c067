import { BasketflowError } from "../../schemas/errors.js";
import {
  declaredSeparator,
  detectSeparator,
  type SampleRow,
  SEPARATORS,
  sampleRows,
} from "../files/csv-dialect.js";
import type { InputFile } from "../files/input-file.js";
import { quoted } from "../files/reading.js";
import { columnKey, PIVOT_CORNER } from "./column-names.js";

/** A file with the text of its start. */
export interface Sniffed {
  readonly file: InputFile;
  readonly head: string;
}

export interface Header {
  readonly separator: string;
  readonly names: readonly string[];
  /** The header's last line: the rows start after it. Zero for a file that has none. */
  readonly lastLine: number;
  /** How many lines of title stand above it. */
  readonly titles: number;
}

/** Stands for the separator of a file with one column, whose commas are text. */
export const NO_SEPARATOR = "\x1f";
export const MOST_TITLES = 12;

export function filledCells({ cells }: SampleRow): number {
  return cells.filter((cell) => cell !== "").length;
}

/** The first row near the top whose column keys pass `test`, under any likely separator. */
export function findHeader(
  head: string,
  option: string | undefined,
  test: (keys: readonly string[]) => boolean,
): Header | null {
  const given = option ?? declaredSeparator(head);
  let best: Header | null = null;
  for (const separator of given === null
    ? [...SEPARATORS.filter((mark) => head.includes(mark)), NO_SEPARATOR]
    : [given]) {
    const rows = sampleRows(head, separator, MOST_TITLES + 1);
    const at = rows.findIndex(({ cells }) => test(cells.map(columnKey)));
    if (
      at < 0 ||
      (best !== null &&
        (best.titles < at || (best.titles === at && best.names.length >= rows[at].cells.length)))
    )
      continue;
    const header = headerAt(head, separator, rows, at);
    best = given === null && header.names.length === 1 ? { ...header, separator: NO_SEPARATOR } : header;
  }
  return best;
}

/** The first row that is as wide as most, for a file whose column names mean nothing to us. */
export function likelyHeader(head: string, option: string | undefined): Header {
  const separator = option ?? detectSeparator(head) ?? NO_SEPARATOR;
  const rows = sampleRows(head, separator);
  const width = commonestWidth(rows);
  const top = rows.slice(0, MOST_TITLES + 1);
  const isWide = (row: SampleRow): boolean =>
    row.cells.length === width &&
    filledCells(row) >= Math.min(2, width - Number(row.line === 1 && row.cells[0] === ""));
  const corner = top.findIndex(({ cells }) => cells[0] === PIVOT_CORNER);
  const at = corner >= 0 ? corner : lacksRowNames(head, separator) ? 0 : Math.max(0, top.findIndex(isWide));
  return headerAt(head, separator, rows, at);
}

function headerAt(head: string, separator: string, rows: readonly SampleRow[], at: number): Header {
  const { cells = [], lastLine = 0 } = rows[at] ?? {};
  return {
    separator,
    names: at === 0 && lacksRowNames(head, separator) ? ["", ...cells] : cells,
    lastLine,
    titles: at,
  };
}

/** R's write.table numbers the rows, in quotes, and gives those numbers no cell in the header. */
function lacksRowNames(head: string, separator: string): boolean {
  if (!/^"[^\n]*"\n"\d+"/.test(head)) return false;
  const [header, ...body] = sampleRows(head, separator);
  const isRow = ({ cells }: SampleRow): boolean =>
    cells.length === header.cells.length + 1 && /^\d+$/.test(cells[0]);
  const names = new Set(body.map(({ cells }) => cells[0]));
  return body.every(isRow) && names.size === body.length && body.some(({ cells }) => cells.at(-1) !== "");
}

export function commonestWidth(rows: readonly SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

export function listColumns(names: readonly string[]): string {
  return names.slice(0, 12).map(quoted).join(", ") + (names.length > 12 ? " and more" : "");
}

/** The column that `flag` names, by its name or by its number from 1. */
export function columnNamed(file: InputFile, header: Header, name: string, flag: string): number {
  const where = (same: (cell: string) => boolean): number[] =>
    header.names.flatMap((cell, column) => (same(cell) ? [column] : []));
  const exact = where((cell) => cell === name);
  const found = exact.length > 0 ? exact : where((cell) => columnKey(cell) === columnKey(name));
  if (
    isColumnNumber(name) &&
    (found.length === 0 || header.lastLine === 0) &&
    Number(name) <= header.names.length
  )
    return Number(name) - 1;
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new BasketflowError(
      "AMBIGUOUS_INPUT",
      `${file.name} has ${found.length} columns named ${quoted(name)}; give ${flag} a column's number`,
    );
  }
  throw new BasketflowError(
    "BAD_OPTION",
    `${file.name} has no column ${quoted(name)}; give ${flag} one of ${listColumns(header.names)}`,
  );
}

/** What `columnNamed` would take for it. */
export function nameForFlag({ names, lastLine }: Header, column: number): string {
  return (lastLine > 0 && names[column]) || String(column + 1);
}

export function isColumnNumber(name: string): boolean {
  return /^[1-9]\d*$/.test(name);
}

export function columnsLike(header: Header, pattern: RegExp): number[] {
  return header.lastLine === 0
    ? []
    : header.names.flatMap((name, column) => (pattern.test(columnKey(name)) ? [column] : []));
}
