import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { BASKET_NAME } from "../detect/column-names.js";
import { columnsOf, namesRow } from "../detect/column-shapes.js";
import { holdsJsonRecords } from "../detect/detect-format.js";
import { columnNamed, columnsLike, nameForFlag, type Sniffed } from "../detect/header.js";
import { isNoQuantity, TOTAL, totalRowDoubt } from "../detect/totals.js";
import { NO_VALUE } from "../fields/cell-lists.js";
import { forShell } from "../fields/for-shell.js";
import { RowFault } from "../files/limits.js";
import { quoted } from "../files/reading.js";
import { type HeadedFile, headedFiles, timeColumnOf } from "./headed-files.js";
import { tableRecordsReader } from "./table-records.js";

/** A table whose every column gives a row at most one item. */
export type WideFormat = "onehot" | "attributes";

const PRESENT = /^(?:true|t|yes|y|x)$/i;
const ABSENT = /^(?:false|f|no|n|\?|-|)$/i;
const NUMBER = /^[+-]?\d*[.,]?\d+(?:e[+-]?\d+)?$/i;

export async function wideTableReader(
  format: WideFormat,
  inputs: readonly Sniffed[],
  bench: Workbench,
): Promise<Reader> {
  const { options } = bench;
  const json = inputs.find(holdsJsonRecords);
  if (json !== undefined)
    throw new BasketflowError(
      "BAD_OPTION",
      `--format ${format} needs a table, and ${json.file.name} is JSON; save it as CSV or Parquet`,
    );
  const files = headedFiles(inputs, listOf(options.basketColumn), () => false, options.separator);
  const tables = files.map((headed) => {
    const { file, header } = headed;
    const named = (flag: string, names?: string | readonly string[]): number[] =>
      listOf(names).map((name) => columnNamed(file, header, name, flag));
    const baskets = columnsLike(header, BASKET_NAME).find((at) => namesRow(header.names[at], at));
    const times = timeColumnOf(file, header, bench);
    const taken = [
      times,
      ...named("--basket-column", options.basketColumn),
      ...named("--time-column", options.timeColumn),
    ];
    const itemColumns = itemColumnsOf(headed, [...taken, ...named("--skip-column", options.skipColumn)]);
    const watchRow = format === "onehot" ? watchOneHot(headed, itemColumns, bench) : null;
    // A row's items are put after its cells.
    const items = header.names.length;
    function recordOf(cells: string[]): unknown[] {
      watchRow?.(cells);
      const record: unknown[] = cells;
      record[items] = itemsOfRow(format, header.names, itemColumns, cells);
      return record;
    }
    return { headed, columns: { baskets, items, times }, recordOf, itemColumns };
  });
  const reader = await tableRecordsReader(format, tables, bench);
  const counted = tables.slice(0, 1).map(({ itemColumns }) => `items from ${itemColumns.length} columns`);
  return { ...reader, details: () => [...reader.details(), ...counted] };
}

/** Warns of columns that hold no item, and gives what does the same for a row of totals. */
function watchOneHot(
  { file, head, header }: HeadedFile,
  itemColumns: readonly number[],
  { options, reading: { warnings } }: Workbench,
): (cells: readonly string[]) => void {
  const ofItems = new Set(itemColumns);
  const sample = columnsOf(head, header).filter((_, at) => ofItems.has(at));
  if (sample.filter(({ name }) => /^(?:true|false)$/i.test(name)).length > 1)
    throw new BasketflowError(
      "BAD_INPUT",
      `${file.name} has no header with a name for each column; give it one`,
    );
  for (const { name } of sample.filter((column) => TOTAL.test(column.name) || isNoQuantity(column, sample)))
    warnings.add(
      `the column ${quoted(name)} was read as an item; if it is an id, or adds up the others, pass --skip-column ${forShell(name)}`,
    );
  const others =
    options.filter === undefined ? [...header.names.keys()].filter((at) => !ofItems.has(at)) : [];
  return (cells) => {
    for (const at of others)
      if (TOTAL.test(cells[at])) warnings.add(totalRowDoubt(nameForFlag(header, at), cells[at]));
  };
}

/** The columns that hold items: all but those `taken` for another part or skipped, and a row's own name. */
function itemColumnsOf({ file, header }: HeadedFile, taken: readonly number[]): number[] {
  const width = header.names.findLastIndex((name) => name !== "") + 1;
  const columns = header.names
    .slice(0, width)
    .flatMap((name, at) => (namesRow(name, at) || taken.includes(at) ? [] : at));
  const nameless = columns.find((at) => header.names[at] === "");
  if (nameless === undefined) return columns;
  throw new BasketflowError(
    "BAD_INPUT",
    `column ${nameless + 1} of ${file.name} has no name; give it one, or pass --skip-column ${nameless + 1}`,
  );
}

function itemsOfRow(
  format: WideFormat,
  names: readonly string[],
  columns: readonly number[],
  cells: readonly string[],
): string[] {
  const items: string[] = [];
  for (const at of columns) {
    const cell = cells[at];
    if (format === "attributes") {
      if (cell !== "" && cell !== "?") items.push(`${names[at]}=${cell}`);
    } else if (cell !== "0" && isPresent(cell, names[at])) items.push(names[at]);
  }
  return items;
}

function isPresent(cell: string, name: string): boolean {
  if (NUMBER.test(cell)) return Number(cell.replace(",", ".")) > 0;
  if (PRESENT.test(cell)) return true;
  if (ABSENT.test(cell) || NO_VALUE.test(cell)) return false;
  throw new RowFault(
    `${quoted(cell)} is not true, false or a number (if its column holds no item, pass --skip-column ${forShell(name)})`,
  );
}
