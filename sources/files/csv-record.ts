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
  /** Whether a field's range still holds doubled quotes. */
  readonly escaped: boolean[] = [];
  length: number = 0;
  /** The line on which the record starts, from 1. */
  line: number = 0;
  /** How many lines it takes. */
  lines: number = 0;

  /** The field, trimmed; empty past the last one. */
  text(field: number): string {
    if (field >= this.length) return "";
    const text = this.bytes.toString("utf8", this.starts[field], this.ends[field]).trim();
    return this.escaped[field] ? text.replaceAll('""', '"') : text;
  }

  texts(): string[] {
    return Array.from({ length: this.length }, (_, field) => this.text(field));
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
    const { starts, ends, escaped } = this;
    let at = start;
    let lines = 1;
    for (let field = 0; ; field++) {
      let byte = bytes[at];
      escaped[field] = false;
      if (byte === QUOTE) {
        starts[field] = ++at;
        for (; ; at++) {
          if (at === bytes.length) return UNFINISHED;
          byte = bytes[at];
          if (byte === LF) lines++;
          if (byte !== QUOTE) continue;
          if (bytes[at + 1] !== QUOTE) break;
          escaped[field] = true;
          at++;
        }
        ends[field] = at;
        byte = bytes[++at];
        if (byte !== separator && byte !== LF) return IRREGULAR;
      } else {
        starts[field] = at;
        while (byte <= SPACE && byte !== separator && byte !== LF) byte = bytes[++at];
        if (byte === QUOTE) return IRREGULAR;
        while (byte !== separator && byte !== LF) byte = bytes[++at];
        ends[field] = at;
      }
      at++;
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
    let at = 0;
    fields.forEach((text, field) => {
      this.starts[field] = at;
      at += Buffer.byteLength(text);
      this.ends[field] = at;
      this.escaped[field] = false;
    });
  }
}
