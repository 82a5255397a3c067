import type { Format } from "../../schemas/data/input.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { sampleRows } from "../files/csv-dialect.js";
import { isNumbersOnly } from "./basket-separator.js";
import { columnKey, isColumnName, namesLetterboxd, namesTable } from "./column-names.js";
import { columnsOf, holdsLists, isOneHot } from "./column-shapes.js";
import { filledCells, findHeader, type Header, likelyHeader, type Sniffed } from "./header.js";
import { refuseTables } from "./refuse-tables.js";

export type GeneralFormat = Exclude<Format, "imdb" | "parquet">;

const ARFF = /^\s*@relation\b/im;
const SPMF = /^@(?:CONVERTED_FROM|ITEM=)|^(?:[#%].*\n)*\d[\d ]*:-?\d[\d.]*:-?\d[-\d. ]*(?:\n|$)/;

/** The format that a flag for a column implies. */
export function formatOfFlags(options: InputOptions): GeneralFormat | null {
  if (options.textColumn !== undefined) return "tweets";
  return (options.basketColumn ?? options.itemColumn ?? options.labelColumn ?? options.itemSeparator) ===
    undefined
    ? null
    : "table";
}

/** Whether flags for fields are about JSON, and not about a table's columns. */
export function holdsJsonRecords({ head }: Sniffed): boolean {
  return (
    /^\s*(?:\{\s*["}]|\[\s*(?:[[{]|".*\] *\n))/.test(head) || (/^\{"/m.test(head) && looksLikeJson(head))
  );
}

/** Whether JSON is spread over lines, or is a list of all its records, rather than a record a line. */
export function isJsonDocument({ head }: Sniffed): boolean {
  return /^\s*(?:\[\s*[[{]|\[ *\n\s*["\d\]]|\{ *\n\s*")/.test(head) && !/^\s*\[.*\] *\n\s*[[{]/.test(head);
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
    if (format === "baskets" && options.skipColumn === undefined) refuseTables(input, options.separator);
  }
  return format;
}

function markedFormat({ file, head }: Sniffed, separator: string | undefined): GeneralFormat | null {
  if (isNumbersOnly(head)) return null;
  if (ARFF.test(head) && /^\s*@attribute\b/im.test(head)) return "arff";
  if (isSpmf(head)) return "spmf";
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
  if (text !== null && headsText(head, text)) return "tweets";
  const header = likelyHeader(head, separator);
  const columns = columnsOf(head, header);
  if (columns.some(holdsLists)) return "table";
  return isOneHot(columns) && hasEvenRows(head, header) ? "onehot" : null;
}

function hasEvenRows(head: string, { separator, lastLine, names }: Header): boolean {
  const rows = sampleRows(head, separator).filter(({ line }) => line > lastLine);
  return rows.filter(({ cells }) => cells.length === names.length).length * 4 >= rows.length * 3;
}

/** A time of day, such as `12:30:45`, has a utility's colons too, but no line of it has as many utilities as items. */
function isSpmf(head: string): boolean {
  const isWeighed = (line: string): boolean => /^\d+(?: \d+)+ ?:[-\d.]+:[-\d.]+(?: [-\d.]+)+ ?$/.test(line);
  if (/^[\d ]+ -1 (?:[\d ]+ -1 )*-2 *(?:\n|$)/.test(head)) return true;
  return SPMF.test(head) && (head.startsWith("@") || head.split("\n", 200).some(isWeighed));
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
