import { MARKS } from "./marks.js";

const LF = 10;
const SPACE = 32;
const QUOTE = 34;

/** `scan` ran out of bytes inside a quoted field. */
export const UNFINISHED = -1;
/** `scan` met quoting that it leaves to csv-parse. */
export const IRREGULAR = -2;
/** A quote opened on the record's first line is closed wrongly on a later one. */
export const MALFORMED_LINES = -3;

/**
 * One CSV record as ranges of bytes, so that a field becomes a string only if it is asked for.
 * It is overwritten by the next record.
 */
export class CsvRecord {
  bytes: Buffer = Buffer.alloc(0);
  /** Field `i` is `bytes[starts[i] .. ends[i])`: without its quotes, but with its padding. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** Whether it is one line with no quote, which MARKS has just passed. */
  isPlain: boolean = false;
  /** Whether a reader may itself take the plain lines after it from MARKS. It then says how many it took. */
  maySkim: boolean = false;
  rowsTakenAfter: number = 0;
  /** The fields whose ranges still hold doubled quotes, unless it is plain. */
  private readonly escaped: boolean[] = [];
  length: number = 0;
  /** The line on which the record starts, from 1. */
  line: number = 0;
  /** How many lines it takes. */
  lines: number = 0;

  /** The field, trimmed; empty past the last one. */
  text(field: number): string {
    if (field >= this.length) return "";
    return this.unescaped(field, this.bytes.toString("utf8", this.starts[field], this.ends[field]));
  }

  isEscaped(field: number): boolean {
    return !this.isPlain && this.escaped[field];
  }

  texts(): string[] {
    const { starts, ends, length } = this;
    // One call into the engine is quicker than one a field, and in ASCII a character's place is its byte's.
    const row = this.bytes.toString("utf8", starts[0], ends[length - 1]);
    const isAscii = row.length === ends[length - 1] - starts[0];
    const texts: string[] = new Array(length);
    for (let field = 0; field < length; field++)
      texts[field] = isAscii
        ? this.unescaped(field, row.slice(starts[field] - starts[0], ends[field] - starts[0]))
        : this.text(field);
    return texts;
  }

  private unescaped(field: number, text: string): string {
    return this.isEscaped(field) ? text.trim().replaceAll('""', '"') : text.trim();
  }

  /** Whether every field from `first` on is empty or padding. */
  isBlank(first: number = 0): boolean {
    for (let field = first; field < this.length; field++) if (!this.isBlankField(field)) return false;
    return true;
  }

  isBlankField(field: number): boolean {
    if (this.starts[field] === this.ends[field]) return true;
    const byte = this.bytes[this.starts[field]];
    return (byte <= SPACE || byte >= 128) && this.text(field) === "";
  }

  /**
   * The fast path, for records whose fields are bare or tightly quoted: csv-parse makes a string of every
   * field and is many times slower. `bytes` ends with a line feed. Returns where the next record starts.
   */
  scan(bytes: Buffer, start: number, separator: number): number {
    MARKS.seek(bytes, start, separator);
    const length = MARKS.splitPlainLine(start, this.starts, this.ends);
    if (length === 0) return this.scanQuoted(bytes, start, separator);
    if (this.bytes !== bytes) this.bytes = bytes;
    this.length = length;
    this.lines = 1;
    this.isPlain = true;
    return this.ends[length - 1] + 1;
  }

  private scanQuoted(bytes: Buffer, start: number, separator: number): number {
    const { starts, ends, escaped } = this;
    this.isPlain = false;
    let at = start;
    let lines = 1;
    for (let field = 0; ; field++) {
      let mark = MARKS.next();
      let byte = bytes[mark];
      escaped[field] = false;
      if (byte === QUOTE && mark === at) {
        starts[field] = at + 1;
        for (;;) {
          mark = MARKS.next();
          if (mark === bytes.length) return UNFINISHED;
          if (bytes[mark] === LF) lines++;
          if (bytes[mark] !== QUOTE) continue;
          if (bytes[mark + 1] !== QUOTE) break;
          escaped[field] = true;
          MARKS.next();
        }
        ends[field] = mark;
        byte = bytes[mark + 1];
        if (byte !== separator && byte !== LF) return IRREGULAR;
        mark = MARKS.next();
      } else {
        if (byte === QUOTE && isPadding(bytes, at, mark)) return IRREGULAR;
        for (; byte === QUOTE; byte = bytes[mark]) mark = MARKS.next();
        starts[field] = at;
        ends[field] = mark;
      }
      at = mark + 1;
      if (byte === LF) {
        this.bytes = bytes;
        this.length = field + 1;
        this.lines = lines;
        return at;
      }
    }
  }

  /** Takes on fields that were parsed elsewhere. */
  assign(fields: readonly string[], lines: number): void {
    this.bytes = Buffer.from(fields.join(""));
    this.length = fields.length;
    this.lines = lines;
    this.isPlain = false;
    let at = 0;
    fields.forEach((text, field) => {
      this.starts[field] = at;
      at += Buffer.byteLength(text);
      this.ends[field] = at;
      this.escaped[field] = false;
    });
  }
}

function isPadding(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] > SPACE) return false;
  return true;
}
