import type * as Authority from "./csv-authority.js";
import { CsvRecord, IRREGULAR, MALFORMED_LINES, UNFINISHED } from "./csv-record.js";
import type { InputFile } from "./input-file.js";
import { lineTooLong, MAX_LINE_BYTES, RowFault } from "./limits.js";
import { MARKS } from "./marks.js";
import type { Reading } from "./reading.js";
import { damageIn, textBlocks } from "./text-blocks.js";

export interface CsvDialect {
  readonly separator: string;
  /** Lines to pass over unread: a `sep=` line, a title, a header. */
  readonly skipLines: number;
  /** Whether a carriage return on its own is text. */
  readonly keepReturns?: boolean;
  /** The only fields that the reader looks at, if it does not need them all. */
  readonly neededFields?: readonly number[];
}

/** Takes one record that is not blank. It may throw a RowFault, which gets the file and line. */
export type OnRecord = (record: CsvRecord) => void;

/**
 * Calls `onRecord` for each record of the file, and yields after each block of them, when the caller can
 * pass on what it has gathered. What it yields is whether the block ended between two records. Counts rows in `reading`.
 */
export async function* readCsv(
  file: InputFile,
  dialect: CsvDialect,
  reading: Reading,
  onRecord: OnRecord,
): AsyncGenerator<boolean> {
  const parser = new CsvParser(file.name, dialect, reading, onRecord);
  try {
    for await (const block of textBlocks(file, reading, dialect.keepReturns)) {
      await parser.push(block);
      yield parser.heldBytes === 0;
    }
    await parser.end();
    yield true;
  } catch (error) {
    throw error instanceof RowFault ? error.at(`${file.name}, line ${parser.line}`) : error;
  }
}

/** An unfinished record longer than this is tried again only once it has doubled, to keep the work linear. */
const EAGER_RETRY_BYTES = 64 * 1024;
const UNCLOSED =
  "a quote in this row is never properly closed; close it, and double any quote inside the text";

class CsvParser {
  line: number = 1;
  private readonly name: string;
  private readonly dialect: CsvDialect;
  private readonly reading: Reading;
  private readonly onRecord: OnRecord;
  private readonly record: CsvRecord = new CsvRecord();
  private authority: typeof Authority | null = null;
  private held: Buffer[] = [];
  heldBytes: number = 0;
  private retryBytes: number = 0;
  private hasEnded: boolean = false;
  private hasWarned: boolean = false;
  private readonly onStray = (): void => {
    if (!this.hasWarned)
      this.reading.warnings.add(
        `${this.name} has stray quotes, from line ${this.line} on, which were read as text`,
      );
    this.hasWarned = true;
  };

  constructor(name: string, dialect: CsvDialect, reading: Reading, onRecord: OnRecord) {
    this.name = name;
    this.dialect = dialect;
    this.reading = reading;
    this.onRecord = onRecord;
  }

  async push(block: Buffer): Promise<void> {
    let start = 0;
    for (; this.line <= this.dialect.skipLines && start < block.length; this.line++) {
      start = block.indexOf(10, start) + 1;
    }
    this.held.push(block.subarray(start));
    this.heldBytes += block.length - start;
    if (this.heldBytes >= this.retryBytes) await this.parseHeld();
  }

  async end(): Promise<void> {
    this.hasEnded = true;
    await this.parseHeld();
    if (this.heldBytes > 0) throw new RowFault(UNCLOSED);
  }

  private async parseHeld(): Promise<void> {
    let bytes = this.held.length === 1 ? this.held[0] : Buffer.concat(this.held);
    bytes = bytes.subarray(this.parse(bytes));
    if (bytes.length > 0 && this.authority === null) {
      this.authority = await import("./csv-authority.js");
      bytes = bytes.subarray(this.parse(bytes));
    }
    if (bytes.length > MAX_LINE_BYTES) throw lineTooLong();
    this.held = bytes.length > 0 ? [bytes] : [];
    this.heldBytes = bytes.length;
    this.retryBytes = bytes.length > EAGER_RETRY_BYTES ? Math.min(2 * bytes.length, MAX_LINE_BYTES + 1) : 0;
  }

  /** Returns how many bytes it could use. */
  private parse(bytes: Buffer): number {
    const { record, authority } = this;
    const { separator } = this.dialect;
    const separatorByte = Buffer.byteLength(separator) === 1 ? separator.charCodeAt(0) : null;
    const damaged = damageIn(bytes) !== null;
    let start = 0;
    while (start < bytes.length) {
      let end = separatorByte === null ? IRREGULAR : record.scan(bytes, start, separatorByte);
      if (end === IRREGULAR && authority !== null)
        end = authority.parseRecord(record, bytes, start, separator, this.onStray);
      if (end === MALFORMED_LINES || (end === UNFINISHED && this.isNeverClosed(bytes, start)))
        end = this.passOpenQuote(bytes, start);
      if (end === IRREGULAR || end === UNFINISHED) break;
      if (end - start > MAX_LINE_BYTES + 1) throw lineTooLong();
      record.line = this.line;
      // Damage is looked for row by row, so none may be taken unseen.
      record.maySkim = record.isPlain && !damaged;
      record.rowsTakenAfter = 0;
      if (!record.isBlank()) this.deliver(damaged ? damageIn(bytes.subarray(start, end)) : null);
      this.line += record.lines + record.rowsTakenAfter;
      this.reading.rows += record.rowsTakenAfter;
      start = record.rowsTakenAfter === 0 ? end : MARKS.places[MARKS.cursor - 1] + 1;
    }
    return start;
  }

  private isNeverClosed(bytes: Buffer, start: number): boolean {
    return this.authority !== null && (this.hasEnded || bytes.length - start > MAX_LINE_BYTES);
  }

  /**
   * Takes the line by itself, if the quote is in a cell that nobody needs. In any other the cell is in doubt, and on
   * the last line the file may have been cut short.
   */
  private passOpenQuote(bytes: Buffer, start: number): number {
    const { record, dialect } = this;
    const end = (this.authority as typeof Authority).parseLine(
      record,
      bytes,
      start,
      dialect.separator,
      () => {},
    );
    const open = record.texts().flatMap((cell, field) => (/^"[^"]*(?:""[^"]*)*$/.test(cell) ? field : []));
    const isHarmless =
      open.length > 0 && open.every((field) => dialect.neededFields?.includes(field) === false);
    if (!isHarmless || (this.hasEnded && end === bytes.length))
      throw bytes.length - start > MAX_LINE_BYTES ? lineTooLong() : new RowFault(UNCLOSED);
    this.onStray();
    return end;
  }

  private deliver(damage: RowFault | null): void {
    this.reading.rows++;
    try {
      if (damage !== null) throw damage;
      this.onRecord(this.record);
    } catch (fault) {
      this.reading.reject(`${this.name}, line ${this.line}`, fault);
    }
  }
}
