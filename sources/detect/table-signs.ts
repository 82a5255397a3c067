import type { SampleRow } from "../files/csv-dialect.js";
import { isColumnName } from "./column-names.js";
import { TRUTH } from "./column-shapes.js";
import { commonestWidth, filledCells } from "./header.js";

type Cells = readonly string[];

const NUMERIC = /^[-+]?\d[\d.,:/ -]*(?:T[\d:.+Z-]+)?$/;
const TIME = /^(?:[89]\d{8}|1\d{9}(?:\d{3})?|\d{4}-\d\d-\d\d(?:[T ].*)?)$/;
const FLAG = /^(?:[01](?:\.0)?|true|false|t|f|yes|no|y|n|\?|)$/i;

/** Whether `first` names the columns of `body`, to judge by what it says and how it differs from them. */
export function looksLikeHeader(first: Cells, body: readonly Cells[]): boolean {
  const values = new Set(body.flat());
  const fresh = (cell: string): boolean => cell !== "" && !values.has(cell);
  if (body.length === 0 || !first.every((cell) => cell === "" || fresh(cell))) return false;
  if (first.some(isColumnName)) return true;
  const columns = first.map((_, column) =>
    body.map((cells) => cells[column] ?? "").filter((cell) => cell !== ""),
  );
  const wordOverNumbers = (cells: Cells, column: number): boolean =>
    cells.length > 1 &&
    fresh(first[column]) &&
    !/\d/.test(first[column]) &&
    cells.every((cell) => /\d/.test(cell));
  const isTruths = (cells: Cells): boolean =>
    cells.length > 1 && cells.every((cell) => /^(?:true|false)$/i.test(cell));
  if (columns.some(wordOverNumbers) || columns.filter(isTruths).length > 1) return true;
  if (first.some((cell) => NUMERIC.test(cell))) return false;
  if (
    first.length > 1 &&
    body.length > 1 &&
    body.every((cells) => cells.slice(1).every((cell) => FLAG.test(cell)))
  )
    return true;
  // A sign of a header: values repeat within each column, but those of the first row never come again.
  const distinct = columns.map((cells) => new Set(cells).size);
  if (first.length > 2 && body.length >= 20 && distinct.every((size) => size * 4 <= body.length)) return true;
  const apart = distinct.reduce((sum, size) => sum + size, 0) === values.size - Number(values.has(""));
  return (
    first.length > 1 &&
    body.length >= 4 &&
    apart &&
    distinct.every((size) => size > 1) &&
    distinct.some((size) => size < body.length)
  );
}

/** Whether the first column holds ids that repeat from row to row, as in a table that has lost its header. */
export function startsWithBasketIds(rows: readonly Cells[], spaced: boolean): boolean {
  const ids = rows.map((cells) => cells[0]);
  const others = rows.flatMap((cells) => cells.slice(1));
  const distinct = new Set(ids);
  if (distinct.size < 2 || distinct.size === ids.length || !ids.every((id) => /\d/.test(id))) return false;
  if (!others.every((cell) => /\d/.test(cell)) && rows.every((cells) => cells[1] !== "")) {
    return !others.some((cell) => distinct.has(cell)) || rows.every((cells) => !/\d/.test(cells[1]));
  }
  // Numbers could as well be baskets, so take them for a table only if there are many pairs, grouped by their
  // first number.
  const changes = ids.filter((id, row) => id !== ids[row - 1]).length;
  return (
    !spaced &&
    rows[0].length === 2 &&
    distinct.size >= 10 &&
    changes === distinct.size &&
    changes * 1.5 <= ids.length
  );
}

/** Whether one column alone holds dates or seconds since 1970, as in a log of ratings. */
export function hasColumnOfTimes(rows: readonly Cells[]): boolean {
  if (rows.length < 4 || rows.some(({ length }) => length !== rows[0].length)) return false;
  const columns = rows[0].map((_, at) => rows.map((cells) => cells[at]));
  const times = columns.filter((cells) => cells.every((cell) => TIME.test(cell)));
  return (
    columns.length > 2 &&
    times.length === 1 &&
    !columns.some((cells) => !times.includes(cells) && cells.some((cell) => TIME.test(cell)))
  );
}

/** Whether rows of one width mostly repeat a 0 or a truth, as those with a column for each item do. */
export function isOfFlags(rows: readonly Cells[]): boolean {
  const repeatsFlag = (cells: Cells): boolean =>
    cells.some((cell, at) => TRUTH.test(cell) && cells.indexOf(cell) < at);
  const isEven = rows.length >= 4 && rows.slice(1).every(({ length }) => length === rows[1].length);
  return isEven && 2 * rows.filter(repeatsFlag).length > rows.length;
}

/** Why rows that would be read as baskets may be something else, or null when nothing suggests it. */
export function tableSign(rows: readonly SampleRow[], spaced: boolean): "header" | "ids" | "title" | null {
  if (rows.length < 2) return null;
  const all = rows.map(({ cells }) => cells);
  const width = commonestWidth(rows);
  const start = rows.findIndex((row) => row.cells.length === width && filledCells(row) >= Math.min(2, width));
  const even = all.slice(start).filter((cells) => cells.length === width);
  if (
    start >= 0 &&
    start <= 4 &&
    even.length >= 0.75 * (all.length - start) &&
    (start === 0 || even.length > 3)
  ) {
    if (looksLikeHeader(even[0], even.slice(1))) return "header";
    const isWhole = width > 1 && even.length === all.length - start;
    if (isWhole && (startsWithBasketIds(even, spaced) || hasColumnOfTimes(even))) return "ids";
  }
  if (all[0].every(isColumnName) && looksLikeHeader(all[0], all.slice(1))) return "header";
  const lastWorded = all.findLastIndex((cells) => !cells.every((cell) => cell === "" || NUMERIC.test(cell)));
  return lastWorded >= 0 && lastWorded < 3 && all.length - lastWorded > 5 ? "title" : null;
}

/** Whether the text opens with a comment, or with a few lines that a blank one sets apart from all the rest. */
export function startsWithNote(head: string): boolean {
  const text = head.trim();
  if (/^(?:[#%]+ |\/\/|```|@CONVERTED)/.test(text)) return true;
  const [note, rest, ...more] = text.split(/\n[ \t,;]*\n/, 3);
  if (rest === undefined || more.length > 0 || note.split("\n", 5).length > 4) return false;
  return (
    rest.split("\n", 4).length > 3 &&
    /[a-z] [a-z]/i.test(note) &&
    !rest.includes(note.split(/[,;\t\n]/, 1)[0])
  );
}
