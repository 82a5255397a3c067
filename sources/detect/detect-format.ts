import type { Format } from "../../schemas/data/input.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { sampleRows } from "../files/csv-dialect.js";
import { basketRows, isNumbersOnly, markIn } from "./basket-separator.js";
import { columnKey, isColumnName, namesLetterboxd, namesTable } from "./column-names.js";
import { filledCells, findHeader, type Header, listColumns, type Sniffed } from "./header.js";
import { numbersTheColumns, tableSign } from "./table-signs.js";

export type GeneralFormat = Exclude<Format, "imdb">;

const DOUBTS = {
  header:
    "seems to start with a header; pass --basket-column and --item-column, or --text-column, or --format baskets if every line is a basket",
  ids: "could be a table with no header; pass --basket-column 1 --item-column 2, or --format baskets if every line is a basket",
  title:
    "has words above lines of numbers; remove the title, or pass --format baskets if every line is a basket",
};

/** The format that a flag for a column implies. */
export function formatOfFlags(options: InputOptions): GeneralFormat | null {
  if (options.textColumn !== undefined) return "tweets";
  return (options.basketColumn ?? options.itemColumn ?? options.labelColumn) === undefined ? null : "table";
}

/** Whether flags for fields are about JSON, and not about a table's columns. */
export function holdsJsonRecords({ head }: Sniffed): boolean {
  return (
    /^\s*(?:\{\s*["}]|\[\s*(?:[[{]|".*\] *\n))/.test(head) || (/^\{"/m.test(head) && looksLikeJson(head))
  );
}

/** The format that the files' starts show. Later parts of a table may lack its header. */
export function detectFormat(inputs: readonly Sniffed[], options: InputOptions): GeneralFormat {
  if (inputs.length === 0)
    return options.timeColumn === undefined && options.time === undefined ? "baskets" : "jsonl";
  const format = markedFormat(inputs[0], options.separator) ?? "baskets";
  for (const input of inputs) {
    const own = input === inputs[0] ? format : (markedFormat(input, options.separator) ?? "baskets");
    if (own !== format && (own !== "baskets" || format === "jsonl")) {
      const cause = `${inputs[0].file.name} looks like ${format} but ${input.file.name} like ${own}`;
      throw new BasketflowError("AMBIGUOUS_INPUT", `${cause}; name only files of one kind, or pass --format`);
    }
    if (format === "baskets") refuseTables(input, options.separator);
  }
  return format;
}

function markedFormat({ file, head }: Sniffed, separator: string | undefined): GeneralFormat | null {
  if (isNumbersOnly(head)) return null;
  if (looksLikeJson(head)) return "jsonl";
  if (/^\s*<(?:!doctype|html|\?xml)/i.test(head)) {
    throw new BasketflowError(
      "BAD_INPUT",
      `${file.name} is a web page or XML, not data; download the raw file, or export it as CSV`,
    );
  }
  if (findHeader(head, separator, namesLetterboxd) !== null) return "letterboxd";
  const table = findHeader(head, separator, namesTable);
  const text = findHeader(head, separator, (keys) => keys.includes("text"));
  if (table !== null && text?.lastLine === table.lastLine) {
    const cause = `${file.name} has columns for baskets and items, and one of text`;
    throw new BasketflowError("AMBIGUOUS_INPUT", `${cause}; pass --format table or --format tweets`);
  }
  if (table !== null) return "table";
  return text !== null && headsText(head, text) ? "tweets" : null;
}

/** True when the first line starts as JSON does, or most do below a damaged one. */
function looksLikeJson(head: string): boolean {
  const lines = head
    .split("\n", 50)
    .map((line) => line.trim())
    .filter((line) => line !== "");
  const json = lines.map((line) => /^[[{](?:\s*(?:["'[\]{}]|-?\d)|$)|^\[[^\]]*\]$|^\{.*\}$/.test(line));
  return json[0] || json.filter(Boolean).length * 2 > lines.length;
}

/** Tells a column named `text` from the word `text` in a file of baskets. */
function headsText(head: string, header: Header): boolean {
  const rows = sampleRows(head, header.separator);
  const body = rows.slice(header.titles + 1);
  const column = header.names.findIndex((name) => columnKey(name) === "text");
  const prose = body.some(({ cells }) => cells[column]?.includes(" "));
  if (header.names.length === 1)
    return header.titles === 0 || (header.titles <= 2 && prose && header.lastLine > header.titles + 1);
  const even = body.filter(({ cells }) => cells.length === header.names.length).length * 2 >= body.length;
  const named = header.names.filter(isColumnName).length > 1;
  const recurs = body.some(({ cells }) => cells.includes("text"));
  if (header.titles === 0) return named || prose || (even && !recurs);
  return (
    even &&
    (named || prose) &&
    rows.slice(0, header.titles).every((row) => filledCells(row) <= Math.max(2, header.names.length - 1))
  );
}

function refuseTables(input: Sniffed, option: string | undefined): void {
  const separator = option ?? markIn(input) ?? " ";
  if (separator === " " && isNumbersOnly(input.head)) return;
  const rows = basketRows(input.head, separator);
  const sign = numbersTheColumns(rows) ? null : tableSign(rows, separator === " ");
  if (sign === null) return;
  throw new BasketflowError(
    "AMBIGUOUS_INPUT",
    `${input.file.name} (${listColumns(rows[0].cells)}) ${DOUBTS[sign]}`,
  );
}
