import { listIn, NO_VALUE } from "../fields/cell-lists.js";
import { forShell } from "../fields/for-shell.js";
import { escaped, isRecord } from "../fields/paths.js";
import { sampleRows } from "../files/csv-dialect.js";
import {
  BASKET_NAME,
  columnKey,
  ITEM_NAME,
  isIndexName,
  LABEL_NAME,
  PIVOT_CORNER,
  TIME_NAME,
} from "./column-names.js";
import type { Header } from "./header.js";
import { isNoQuantity } from "./totals.js";

/** A column's name, and its cells near the file's start that are not blank. */
export interface Column {
  readonly name: string;
  readonly cells: readonly string[];
}

export const TRUTH = /^(?:[01](?:\.0)?|true|false)$/i;
const AMOUNT = /^(?:-?\d+(?:[.,]\d+)?|true|false|t|f|yes|no|y|n|NA|nan|\?)$/i;

/** The rows near the file's start that are under its header. */
export function bodyOf(head: string, { names, separator, lastLine }: Header): (readonly string[])[] {
  return sampleRows(head, separator)
    .filter(
      ({ line, cells }) =>
        line > lastLine && cells.length >= names.length - 1 && cells.join() !== names.join(),
    )
    .map(({ cells }) => cells);
}

export function columnsOf(head: string, header: Header): Column[] {
  const rows = bodyOf(head, header);
  return header.names.map((name, at) => ({ name, cells: rows.flatMap((cells) => cells[at] || []) }));
}

/** Brackets around one bare word are more likely part of an id, as in `{3F25-04E0}` or `(none)`. */
export function holdsLists({ cells }: Column): boolean {
  if (holdsVectors({ cells })) return true;
  const filled = cells.filter((cell) => !NO_VALUE.test(cell));
  const isPlainly = (cell: string): boolean => /^(?:\w*[[({]+\s*u?["'])|^(?:c\(|[[{]).*,/s.test(cell);
  return filled.some(isPlainly) && filled.filter((cell) => listIn(cell) !== null).length * 2 > filled.length;
}

/** R's, of which one with one entry is written bare. */
export function holdsVectors({ cells }: Pick<Column, "cells">): boolean {
  const vectors = cells.filter((cell) => /^c\((?:".*"|\d[^,]*,.*)\)$/s.test(cell));
  return vectors.length > 0 && vectors.every((cell) => listIn(cell) !== null);
}

/** The mark that joins several items in each cell, to judge by parts that come again in other company. */
export function joiningMark({ cells }: Column): string | undefined {
  const distinct = [...new Set(cells)];
  return [",", "|", ";"].find((mark) => {
    const lists = distinct.map((cell) => cell.split(mark).map((part) => part.trim()));
    const parts = lists.flat();
    const isNumbers = parts.every((part) => /^\d+$/.test(part)) && lists.every(({ length }) => length <= 2);
    const lengths = new Set(lists.map(({ length }) => length));
    const joined = lists.filter(({ length }) => length > 1).length;
    return (
      !isNumbers && lengths.size > 1 && joined * 2 > lists.length && new Set(parts).size * 1.3 < parts.length
    );
  });
}

/** In a table with a column for each item or attribute, these say which basket a row is. */
export function namesRow(name: string, at: number): boolean {
  const key = columnKey(name);
  // Further on, a bare word such as `ticket` may as well be an item.
  const namesBaskets = BASKET_NAME.test(key) && (at < 2 || /(?:id|no|nr|number)$/.test(key));
  return namesBaskets || (at === 0 && (isIndexName(name) || key === "id" || name === PIVOT_CORNER));
}

export function isOneHot(columns: readonly Column[]): boolean {
  const own = columns.filter(({ name, cells }, at) => !namesRow(name, at) && name + cells.join("") !== "");
  const names = own.map(({ name }) => name);
  const isItem = ({ name, cells }: Column): boolean => name !== "" && cells.every((cell) => TRUTH.test(cell));
  // Items may be numbers. As a basket, a row of three would repeat a 0 or a 1.
  const isHeader = /\D/.test(names.join(""))
    ? !names.some((name) => TRUTH.test(name))
    : new Set(names).size === names.length &&
      (own.length > 2 || own.some(({ cells }) => /\D/.test(cells.join(""))));
  return own.every(isItem) && isHeader && own.filter(({ cells }) => cells.length > 0).length > 1;
}

/** The flags that would read a table whose columns' names do not say how, or null. */
export function flagsFor(columns: readonly Column[]): string | null {
  const [best] = columns.flatMap((column) => listFlags(column) ?? []);
  if (best !== undefined) return best;
  const own = columns.filter(({ name }, at) => !namesRow(name, at) && name !== "");
  const others = own.filter(({ cells }) => !cells.every((cell) => AMOUNT.test(cell)));
  const skipping = (some: readonly Column[]): string =>
    some.map(({ name }) => ` --skip-column ${forShell(name)}`).join("");
  const amounts = own.filter((column) => !others.includes(column));
  const hasGaps = ({ cells }: Column): boolean =>
    cells.length < columns[0].cells.length || cells.some((cell) => /^(?:0|0\.0|f|false|no?|\?)$/i.test(cell));
  if (amounts.length > Math.max(1, 2 * others.length) && amounts.some(hasGaps))
    return `--format onehot${skipping([...others, ...amounts.filter((column) => isNoQuantity(column, amounts))])}`;
  const isKnown = own.some(({ name }) =>
    [ITEM_NAME, LABEL_NAME, TIME_NAME].some((is) => is.test(columnKey(name))),
  );
  const isAttribute = ({ cells }: Column): boolean => new Set(cells).size < cells.length;
  return !isKnown && own.length > 1 && own.every(isAttribute) ? "--format attributes" : null;
}

/** The flags that would take this column's cells apart, or null. */
export function listFlags(column: Column): string | null {
  if (!holdsLists(column)) {
    const mark = joiningMark(column);
    return mark === undefined
      ? null
      : `--item-column ${forShell(column.name)} --item-separator ${forShell(mark)}`;
  }
  if (holdsTuples(column)) return `--item-column ${forShell(`${escaped(column.name)}[][0]`)}`;
  const record = recordIn(column);
  if (record === undefined) return `--item-column ${forShell(column.name)}`;
  const keys = Object.keys(record);
  const key = keys.find((one) => one === "name" || ITEM_NAME.test(columnKey(one))) ?? keys[0];
  return `--item-column ${forShell(`${escaped(column.name)}[].${escaped(key)}`)}`;
}

/** As in `[('tea', 2), ('jam', 1)]`. */
export function holdsTuples({ cells }: Column): boolean {
  const lengths = new Set(
    cells.flatMap((cell) => listIn(cell) ?? []).map((entry) => (Array.isArray(entry) ? entry.length : 0)),
  );
  return lengths.size === 1 && Math.min(...lengths) > 1;
}

export function recordIn({ cells }: Column): Readonly<Record<string, unknown>> | undefined {
  return cells.flatMap((cell) => listIn(cell) ?? []).find(isRecord);
}
