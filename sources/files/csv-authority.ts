import { CsvError, type Info, parse } from "csv-parse/sync";
import { type CsvRecord, MALFORMED_LINES, UNFINISHED } from "./csv-record.js";

interface Parsed {
  readonly record: string[];
  readonly info: Info;
}

function firstRecord(bytes: Buffer, delimiter: string): Parsed | CsvError {
  try {
    const options = {
      delimiter,
      record_delimiter: "\n",
      to: 1,
      info: true,
      trim: true,
    };
    return (parse(bytes, options) as unknown as Parsed[])[0];
  } catch (error) {
    if (error instanceof CsvError) return error;
    throw error;
  }
}

/** Has csv-parse read the record at `start`. Returns where the next starts, or what is wrong with this one. */
export function parseRecord(
  record: CsvRecord,
  bytes: Buffer,
  start: number,
  separator: string,
  onStray: () => void,
): number {
  const rest = bytes.subarray(start);
  const parsed = firstRecord(rest, separator);
  if (parsed instanceof CsvError) {
    if (parsed.code === "CSV_QUOTE_NOT_CLOSED") return UNFINISHED;
    return Number(parsed.lines) > 1 ? MALFORMED_LINES : parseLine(record, bytes, start, separator, onStray);
  }
  const end = parsed.info.bytes;
  record.assign(parsed.record, rest.toString("latin1", 0, end).split("\n").length - 1);
  return start + end;
}

/** Takes the line at `start` for a whole record, and its quotes that enclose no cell for text. */
export function parseLine(
  record: CsvRecord,
  bytes: Buffer,
  start: number,
  separator: string,
  onStray: () => void,
): number {
  const end = bytes.indexOf(10, start);
  const [cells, hasStray] = cellsWithStrayQuotes(bytes.toString("utf8", start, end), separator);
  record.assign(cells, 1);
  if (hasStray) onStray();
  return end + 1;
}

/**
 * A quote inside a bare cell, as in `12" pizza`, is text. So are those of a cell that only begins with one, as in
 * `"Big" Day`, which is worth a warning unless tabs separate: most programs that write those quote nothing.
 */
function cellsWithStrayQuotes(line: string, separator: string): [cells: string[], hasStray: boolean] {
  const cells: string[] = [];
  const inQuotes = / *"((?:[^"]|"")*)" */y;
  let hasStray = false;
  for (let at = 0; at <= line.length; at += separator.length) {
    inQuotes.lastIndex = at;
    const match = inQuotes.exec(line);
    const after = inQuotes.lastIndex;
    if (match !== null && (after === line.length || line.startsWith(separator, after))) {
      cells.push(match[1].replaceAll('""', '"'));
      at = after;
      continue;
    }
    const end = line.indexOf(separator, at);
    const cell = line.slice(at, end < 0 ? undefined : end);
    hasStray ||= separator !== "\t" && cell.trimStart().startsWith('"');
    cells.push(cell);
    at += cell.length;
  }
  return [cells, hasStray];
}
