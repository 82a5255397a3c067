import { quoted } from "../reading.js";
import { type Attributes, type Chunks, richText, type Visitor, walk } from "./walk-xml.js";

/** What a sheet's cells refer to. */
interface Book {
  readonly strings: readonly string[];
  /** By the number of a cell's style. */
  readonly isDate: readonly boolean[];
  /** The day number of 1 January 1970. */
  readonly epoch: number;
}

const MOST_COLUMNS = 16_384;

export async function* asCsv(chunks: Chunks, book: Book): AsyncGenerator<Buffer> {
  let [lines, width, value] = ["", 0, ""];
  let cells: string[] = [];
  let cell: Attributes = {};
  const inline = richText("is", (text) => (value = text));
  const visitor: Visitor = {
    open(tag, attributes) {
      inline.open(tag, attributes);
      if (tag === "c") [cell, value] = [attributes, ""];
    },
    close(tag, text) {
      inline.close(tag, text);
      if (tag === "v") value = text;
      if (tag === "c")
        cells[cell.r === undefined ? cells.length : columnOf(cell.r)] = shown(value, cell, book);
      if (tag !== "row") return;
      // A row leaves out its empty cells, and the header is as wide as the table.
      width = Math.max(width, cells.findLastIndex(Boolean) + 1);
      lines += `${Array.from({ length: width }, (_, at) => asField(cells[at] ?? "")).join()}\n`;
      cells = [];
    },
  };
  for await (const _ of walk(chunks, visitor)) {
    yield Buffer.from(lines);
    lines = "";
  }
}

function asField(text: string): string {
  return /[",;|\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function columnOf(reference: string): number {
  const column = [...reference.replace(/\d+$/, "")].reduce(
    (sum, letter) => 26 * sum + Number.parseInt(letter, 36) - 9,
    0,
  );
  if (column >= 1 && column <= MOST_COLUMNS) return column - 1;
  throw new Error(`${quoted(reference)} is no cell`);
}

function shown(
  value: string,
  { t: type = "n", s: style = "0" }: Attributes,
  { strings, isDate, epoch }: Book,
): string {
  if (value === "" || type === "e") return "";
  if (type === "b") return value === "1" ? "TRUE" : "FALSE";
  if (type === "s") {
    if (Number(value) in strings) return strings[Number(value)];
    throw new Error("a cell's text is missing");
  }
  if (type !== "n") return value;
  // A spreadsheet shows 15 digits, and stores 17.
  if (!isDate[Number(style)])
    return /^-?\d+$/.test(value) ? value : String(Number(Number(value).toPrecision(15)));
  const instant = new Date(Math.round((Number(value) - epoch) * 864e5))
    .toISOString()
    .replace(/(\.000)?Z$/, "");
  return Number(value) < 1 ? instant.slice(11) : instant.replace("T00:00:00", "");
}
