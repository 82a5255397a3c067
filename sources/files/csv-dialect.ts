import { BasketflowError } from "../../schemas/errors.js";
import { CsvRecord, IRREGULAR } from "./csv-record.js";

/** The separators that are looked for, the least likely to be part of a value first. */
export const SEPARATORS: readonly string[] = ["\t", ";", ",", "|"];
const SAMPLE_ROWS = 200;

const SEPARATOR_NAMES: ReadonlyMap<string, string> = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
  ["comma", ","],
  ["semicolon", ";"],
  ["pipe", "|"],
]);

export function separatorNamed(option: string): string {
  if (option === "" || /["\r\n]/.test(option)) {
    throw new BasketflowError(
      "BAD_OPTION",
      "--separator cannot be empty, a quote or a line end; use one such as , or tab",
    );
  }
  return SEPARATOR_NAMES.get(option.toLowerCase()) ?? option;
}

export function describeSeparator(separator: string): string {
  return `separated by ${separator === " " ? "spaces" : separator === "\t" ? "tabs" : JSON.stringify(separator)}`;
}

/** The separator that a first line such as `sep=;` declares. */
export function declaredSeparator(head: string): string | null {
  return /^"?sep=([^\n"])"?[,;\t ]*(?:\n|$)/i.exec(head)?.[1] ?? null;
}

export interface SampleRow {
  readonly cells: readonly string[];
  /** The lines that the row starts and ends on. */
  readonly line: number;
  readonly lastLine: number;
}

/** The first rows of `head` that are not blank, for detection: quoting that is wrong is no error here. */
export function sampleRows(head: string, separator: string, most: number = SAMPLE_ROWS): SampleRow[] {
  // Any separator is swapped for one control byte, which the scanner can look for.
  const bytes = Buffer.from(`${head.replaceAll(separator, "\x1f")}\n`);
  const record = new CsvRecord();
  const rows: SampleRow[] = [];
  for (let start = 0, line = 1; start < bytes.length && rows.length < most; line += record.lines) {
    let end = record.scan(bytes, start, 0x1f);
    if (end < 0) {
      if (end !== IRREGULAR && rows.length > 0) break;
      end = bytes.indexOf(10, start) + 1;
      record.assign(looseCells(bytes.toString("utf8", start, end)), 1);
    }
    start = end;
    if (record.isBlank() || (line === 1 && declaredSeparator(head) !== null)) continue;
    const cells = record.texts().map((cell) => cell.replaceAll("\x1f", separator));
    rows.push({ cells, line, lastLine: line + record.lines - 1 });
  }
  return rows;
}

function looseCells(line: string): string[] {
  const cells: string[] = [];
  let open = false;
  for (const piece of line.split("\x1f")) {
    if (open) cells[cells.length - 1] += `\x1f${piece}`;
    else cells.push(piece);
    if (piece.split('"').length % 2 === 0) open = !open && piece.trimStart().startsWith('"');
  }
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/s, "$1"));
}

/** The separator that splits the most rows into the same number of cells, or null when none splits any. */
export function detectSeparator(head: string): string | null {
  let best = declaredSeparator(head);
  if (best !== null) return best;
  let bestScore = 0;
  for (const separator of SEPARATORS.filter((candidate) => head.includes(candidate))) {
    const rowsOfWidth = new Map<number, number>();
    for (const { cells } of sampleRows(head, separator)) {
      if (cells.length > 1) rowsOfWidth.set(cells.length, (rowsOfWidth.get(cells.length) ?? 0) + 1);
    }
    const score = Math.max(0, ...rowsOfWidth.values());
    if (score > bestScore) [best, bestScore] = [separator, score];
  }
  return best;
}
