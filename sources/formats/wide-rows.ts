import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { namesRow } from "../detect/column-shapes.js";
import { columnNamed } from "../detect/header.js";
import { NO_VALUE } from "../fields/cell-lists.js";
import { forShell } from "../fields/for-shell.js";
import { RowFault } from "../files/limits.js";
import { quoted } from "../files/reading.js";
import type { HeadedFile } from "./headed-files.js";

/** A table whose every column gives a row at most one item. */
export type WideFormat = "onehot" | "attributes";

const PRESENT = /^(?:true|t|yes|y|x)$/i;
const ABSENT = /^(?:false|f|no|n|\?|-|)$/i;
const NUMBER = /^[+-]?\d*[.,]?\d+(?:e[+-]?\d+)?$/i;

/** The columns that hold items: all but those `taken` for another part, the skipped ones, and a row's own name. */
export function itemColumnsOf(
  { file, header }: HeadedFile,
  options: InputOptions,
  taken: readonly number[],
): number[] {
  const skipped = listOf(options.skipColumn).map((name) => columnNamed(file, header, name, "--skip-column"));
  const width = header.names.findLastIndex((name) => name !== "") + 1;
  const columns = header.names
    .slice(0, width)
    .flatMap((name, at) => (namesRow(name, at) || skipped.includes(at) || taken.includes(at) ? [] : at));
  const nameless = columns.find((at) => header.names[at] === "");
  if (nameless === undefined) return columns;
  throw new BasketflowError(
    "BAD_INPUT",
    `column ${nameless + 1} of ${file.name} has no name; give it one, or pass --skip-column ${nameless + 1}`,
  );
}

export function itemsOfRow(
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
