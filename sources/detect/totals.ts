import { forShell } from "../fields/for-shell.js";
import { quoted } from "../files/reading.js";
import { columnKey, isColumnName } from "./column-names.js";
import type { Column } from "./column-shapes.js";

/** What spreadsheets and pandas call the margins of a pivot table. */
export const TOTAL = /^(?:(?:grand )?totals?|sum|all)$/i;
const FEWEST_CELLS_FOR_A_PATTERN = 12;

export function totalRowDoubt(column: string, id: string): string {
  return `the row ${quoted(id)} was read as a basket; if it adds up the others, pass --filter ${forShell(`${column}!=${id}`)}`;
}

/** Whether a column of numbers among those of items is rather an id, or adds up the others. */
export function isNoQuantity(column: Column, all: readonly Column[]): boolean {
  const { name, cells } = column;
  const numbers = cells.map(Number);
  if (!numbers.some((number) => number > 1)) return false;
  if (isColumnName(name) || /^(?:index|level0)$|^total|total$/.test(columnKey(name))) return true;
  if (cells.length < FEWEST_CELLS_FOR_A_PATTERN || all.length < 3) return false;
  if (new Set(numbers).size === cells.length && all.every((other) => other.cells.length <= cells.length))
    return numbers.every(Number.isInteger);
  if (numbers.includes(0)) return false;
  const others = all.flatMap((other) => (other === column ? [] : other.cells.map(Number)));
  const sum = (some: readonly number[]): number => some.reduce((total, number) => total + number, 0);
  return [sum(others), sum(others.map(Math.sign))].includes(sum(numbers));
}
