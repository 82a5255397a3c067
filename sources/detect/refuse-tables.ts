import { BasketflowError } from "../../schemas/errors.js";
import type { SampleRow } from "../files/csv-dialect.js";
import { columnsBeforeNumbered, hasColumnOfRowNames, roleOfFirstColumn } from "./basket-layout.js";
import { basketRows, firstLines, isNumbersOnly, markIn } from "./basket-separator.js";
import { isColumnName, isIndexName } from "./column-names.js";
import { columnsOf, flagsFor } from "./column-shapes.js";
import { likelyHeader, listColumns, type Sniffed } from "./header.js";
import { hasColumnOfTimes, looksLikeHeader, tableSign } from "./table-signs.js";

/** Enough to show what the first column does, and few enough not to slow the start. */
const NUMBER_BYTES_LOOKED_AT = 4096;

const DOUBTS = {
  header:
    "seems to start with a header; pass --basket-column and --item-column, or --text-column, or --format baskets if every line is a basket",
  ids: "could be a table with no header; pass --basket-column 1 --item-column 2, or --format baskets if every line is a basket",
  title:
    "has words above lines of numbers; remove the title, or pass --format baskets if every line is a basket",
};

/** Stops at a file that would be read as baskets and may be something else, with the flags for either. */
export function refuseTables(input: Sniffed, option: string | undefined): void {
  const { file, head } = input;
  const separator = option ?? markOrAdvice(input) ?? " ";
  const isFimi = separator === " " && isNumbersOnly(head);
  const start = isFimi ? firstLines(head, NUMBER_BYTES_LOOKED_AT) : head;
  const rows = basketRows(start, separator);
  const refuse = (doubt: string): never => {
    throw new BasketflowError("AMBIGUOUS_INPUT", `${file.name} (${listColumns(rows[0].cells)}) ${doubt}`);
  };
  const otherwise = "or --format baskets if every cell is an item";
  const leading = isFimi ? null : columnsBeforeNumbered(rows);
  if (leading === 0 || (leading === 1 && isIndexName(rows[0].cells[0]))) return;
  if (leading !== null) {
    const flags = Array.from({ length: leading }, (_, at) => `--skip-column ${at + 1}`).join(" ");
    refuse(`has other columns before those of its items; pass ${flags}, ${otherwise}`);
  }
  const [first, ...body] = rows;
  const hasHeader =
    body.length > 0 &&
    looksLikeHeader(
      first.cells,
      body.map(({ cells }) => cells),
    );
  const role = roleOfFirstColumn(hasHeader ? body : rows);
  if (role !== null) refuse(`has a first column that ${role}; pass --skip-column 1, ${otherwise}`);
  const sign = signOf(input, rows, separator, isFimi);
  if (sign === null) return;
  const flags = sign === "header" ? flagsFor(columnsOf(head, likelyHeader(head, option))) : null;
  refuse(flags === null ? DOUBTS[sign] : DOUBTS[sign].replace("pass ", () => `pass ${flags}, or else `));
}

function signOf(
  { file }: Sniffed,
  rows: readonly SampleRow[],
  separator: string,
  isFimi: boolean,
): keyof typeof DOUBTS | null {
  if (file.part === "Parquet" || hasColumnOfRowNames(rows)) return "header";
  if (isFimi) return hasColumnOfTimes(rows.map(({ cells }) => cells)) ? "ids" : null;
  return tableSign(rows, separator === " ");
}

/** Two marks are about as common in a table whose cells join their items with the second. */
function markOrAdvice(input: Sniffed): string | null {
  try {
    return markIn(input);
  } catch (error) {
    const header = likelyHeader(input.head, undefined);
    const flags = header.names.some(isColumnName) ? flagsFor(columnsOf(input.head, header)) : null;
    if (flags === null) throw error;
    throw new BasketflowError(
      "AMBIGUOUS_INPUT",
      `${input.file.name} seems to have several items in a cell; pass ${flags}, or else --format baskets and a --separator`,
    );
  }
}
