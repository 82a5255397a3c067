import { SaxesParser } from "saxes";
import { BasketflowError } from "../../schemas/errors.js";
import { convertedFile } from "./converted-file.js";
import type { InputFile } from "./input-file.js";
import { MAX_LINE_BYTES } from "./limits.js";
import { readError } from "./read-error.js";
import { quoted } from "./reading.js";

type Attributes = Readonly<Record<string, string>>;
type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what stands since the last tag. */
  close?(tag: string, text: string): void;
}

/** What a sheet's cells refer to. */
interface Book {
  readonly strings: readonly string[];
  /** By the number of a cell's style. */
  readonly isDate: readonly boolean[];
  /** The day number of 1 January 1970. */
  readonly epoch: number;
}

const MOST_COLUMNS = 16_384;
const MOST_SHARED_TEXT = 512 * 1024 * 1024;

/** One sheet of an xlsx file, as CSV. `parts` are the zip's entries by their names. */
export async function sheetOf(
  path: string,
  parts: ReadonlyMap<string, InputFile>,
  wanted: string | undefined,
): Promise<InputFile> {
  async function visit(name: string, visitor: Visitor): Promise<void> {
    try {
      if (parts.has(name)) for await (const _ of walk(parts.get(name)?.chunks() ?? [], visitor));
    } catch (error) {
      throw readError(path, error);
    }
  }
  async function tagsIn(name: string): Promise<(wanted: string) => Attributes[]> {
    const tags: [string, Attributes][] = [];
    await visit(name, { open: (tag, attributes) => void tags.push([tag, attributes]) });
    return (one) => tags.flatMap(([tag, attributes]) => (tag === one ? [attributes] : []));
  }

  const [book, links] = [await tagsIn("xl/workbook.xml"), await tagsIn("xl/_rels/workbook.xml.rels")];
  const sheets = book("sheet");
  const sheet = sheets.find(({ name, state }) =>
    wanted === undefined ? !/hidden/i.test(state ?? "") : name.toLowerCase() === wanted.toLowerCase(),
  );
  const id = Object.entries(sheet ?? {}).find(([key]) => key.endsWith(":id"))?.[1];
  const target = links("Relationship").find(({ Id }) => Id === id)?.Target ?? "";
  const part = parts.get(target.startsWith("/") ? target.slice(1) : `xl/${target}`);
  if (sheet === undefined || part === undefined)
    throw new BasketflowError(
      "BAD_OPTION",
      `${path} has no such sheet; give --sheet one of ${sheets.map(({ name }) => quoted(name)).join(", ")}`,
    );
  if ((parts.get("xl/sharedStrings.xml")?.size ?? 0) > MOST_SHARED_TEXT)
    throw new BasketflowError(
      "INPUT_LIMIT",
      `${path} holds over ${MOST_SHARED_TEXT >> 20} MiB of text; save it as CSV`,
    );

  const [strings, isDate, formats]: [string[], boolean[], Map<string, string>] = [[], [], new Map()];
  await visit(
    "xl/sharedStrings.xml",
    richText("si", (text) => strings.push(text)),
  );
  let inCellStyles = false;
  await visit("xl/styles.xml", {
    open(tag, { numFmtId, formatCode }) {
      if (tag === "numFmt") formats.set(numFmtId, formatCode);
      if (tag === "xf" && inCellStyles) isDate.push(showsDate(Number(numFmtId), formats.get(numFmtId)));
      inCellStyles ||= tag === "cellXfs";
    },
  });
  const epoch = /^(?:1|true)$/.test(book("workbookPr")[0]?.date1904 ?? "") ? 24_107 : 25_569;
  const file = convertedFile(part, path, (chunks) => asCsv(chunks, { strings, isDate, epoch }));
  return Object.assign(file, {
    part: `sheet ${quoted(sheet.name)}${sheets.length > 1 ? ` of ${sheets.length}` : ""}`,
  });
}

/** Yields after each chunk. */
async function* walk(chunks: Chunks, { open, close }: Visitor): AsyncGenerator<void> {
  const [parser, decoder] = [new SaxesParser(), new TextDecoder("utf-8", { fatal: true })];
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let [text, untagged] = ["", 0];
  parser.on("opentag", ({ name, attributes }) => {
    [text, untagged] = ["", 0];
    open?.(local(name), attributes as Attributes);
  });
  for (const event of ["text", "cdata"] as const) parser.on(event, (more) => (text += more));
  parser.on("closetag", ({ name }) => close?.(local(name), text));
  for await (const chunk of chunks) {
    untagged += chunk.length;
    if (untagged > MAX_LINE_BYTES) throw new Error(`a cell is over the limit of ${MAX_LINE_BYTES >> 20} MiB`);
    parser.write(decoder.decode(chunk, { stream: true }));
    yield;
  }
  parser.close();
}

/** Joins the runs of each `whole`, without their phonetic guides. */
function richText(whole: string, take: (text: string) => void): Required<Visitor> {
  let [joined, inGuide] = ["", false];
  return {
    open(tag) {
      inGuide ||= tag === "rPh";
    },
    close(tag, text) {
      if (tag === "t" && !inGuide) joined += text;
      if (tag === "rPh") inGuide = false;
      if (tag !== whole) return;
      take(joined.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))));
      joined = "";
    },
  };
}

async function* asCsv(chunks: Chunks, book: Book): AsyncGenerator<Buffer> {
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

function showsDate(id: number, code: string | undefined): boolean {
  if (code !== undefined) return /[dmyhs]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ""));
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
}
