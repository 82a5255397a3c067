import { CsvError, type Info, parse } from "csv-parse/sync";
import { type CsvRecord, MALFORMED_LINE, MALFORMED_LINES, UNFINISHED } from "./csv-record.js";

interface Parsed {
  readonly record: string[];
  readonly info: Info;
}

function firstRecord(bytes: Buffer, delimiter: string, relaxed: boolean): Parsed | CsvError {
  try {
    const options = {
      delimiter,
      record_delimiter: "\n",
      to: 1,
      info: true,
      trim: true,
      relax_quotes: relaxed,
    };
    return (parse(bytes, options) as unknown as Parsed[])[0];
  } catch (error) {
    if (error instanceof CsvError) return error;
    throw error;
  }
}

/** Has csv-parse read the record at `start`. Returns where the next starts, or what is wrong with this one. */
export function parseRecord(record: CsvRecord, bytes: Buffer, start: number, separator: string): number {
  const rest = bytes.subarray(start);
  const line = rest.subarray(0, rest.indexOf(10) + 1);
  let parsed = firstRecord(rest, separator, false);
  if (parsed instanceof CsvError) {
    if (parsed.code === "CSV_QUOTE_NOT_CLOSED") return UNFINISHED;
    if (Number(parsed.lines) > 1) return MALFORMED_LINES;
    // A quote inside a bare field, as in `12" pizza`, is text. Only the one line is read so leniently.
    if (parsed.code === "INVALID_OPENING_QUOTE") parsed = firstRecord(line, separator, true);
    // Most programs that write tabs quote nothing, so `"Big" Day` is text there too.
    else if (separator === "\t") {
      record.assign(line.toString().split("\t"), 1);
      return start + line.length;
    }
    if (parsed instanceof CsvError) return MALFORMED_LINE;
  }
  const end = parsed.info.bytes;
  record.assign(parsed.record, rest.toString("latin1", 0, end).split("\n").length - 1);
  return start + end;
}
