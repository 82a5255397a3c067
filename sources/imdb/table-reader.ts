import { RowFault } from "../files/limits.js";
import { readError } from "../files/read-error.js";
import { Reading } from "../files/reading.js";
import { checkWords, type WordFilter } from "./filters.js";
import type { TableFile } from "./layout.js";
import { lineBlocks } from "./line-blocks.js";
import { scanPieces } from "./scan-pieces.js";
import { type Scan, type Scanned, Scanner } from "./scanners.js";

/** Sizes that change how the work is done, never its result. */
export interface Tuning {
  readonly pieceBytes: number;
  /** A thread is started for each so many bytes of a file, since starting one costs about as much as scanning them. */
  readonly bytesPerThread: number;
  /** A plain name.basics larger than this is searched, not read through. */
  readonly searchNamesAbove: number;
}

export const TUNING: Tuning = { pieceBytes: 1 << 20, bytesPerThread: 48 << 20, searchNamesAbove: 16 << 20 };

/** Scans the files of one table in order, applies the policy on bad rows, and keeps the tallies. */
export class TableReader {
  readonly files: readonly TableFile[];
  readonly reading: Reading;
  rows: number = 0;
  private readonly threads: number;
  private readonly tuning: Tuning;
  private readonly bytesRead: number[];
  private readonly words: Map<WordFilter, Set<string>> = new Map();

  constructor(files: readonly TableFile[], reading: Reading, threads: number, tuning: Tuning) {
    this.files = files;
    this.reading = reading;
    this.threads = threads;
    this.tuning = tuning;
    this.bytesRead = files.map(() => 0);
  }

  get progress(): number | null {
    if (this.files.some(({ file }) => file.size === null)) return null;
    const total = this.files.reduce((sum, { file }) => sum + (file.size ?? 0), 0);
    return Math.min(1, this.bytesRead.reduce((sum, bytes) => sum + bytes, 0) / total);
  }

  async *scan(scan: Scan): AsyncGenerator<Scanned> {
    const { reading } = this;
    for (const [index, { file, layout }] of this.files.entries()) {
      let lines = layout.skipLines;
      try {
        for await (const scanned of this.blocksOf(index, scan)) {
          reading.signal?.throwIfAborted();
          if (scanned.bad.count > 0) {
            reading.badRow(file.name, lines + scanned.bad.line, scanned.bad.cause);
            reading.skippedRows += scanned.bad.count - 1;
          }
          for (const [filter, word] of scanned.words) {
            this.words.set(filter, (this.words.get(filter) ?? new Set<string>()).add(word));
          }
          lines += scanned.lines;
          this.rows += scanned.rows;
          yield scanned;
        }
      } catch (error) {
        reading.signal?.throwIfAborted();
        throw error instanceof RowFault
          ? error.at(`${file.name}, line ${lines + 1}`)
          : readError(file.name, error);
      }
      this.bytesRead[index] = file.size ?? 0;
    }
  }

  /** A reader of the same files that stops at any bad row, and adds nothing to this one's tallies. */
  onTrial(): TableReader {
    const { encoding, signal } = this.reading;
    return new TableReader(this.files, new Reading({ encoding }, signal), this.threads, this.tuning);
  }

  /** After a scan: complains of the words in a filter that no row had. */
  checkFilter(filter: WordFilter, asked: readonly string[]): void {
    const warning = checkWords(filter, asked, this.words.get(filter) ?? []);
    if (warning !== null) this.reading.warnings.add(warning);
  }

  private async *blocksOf(index: number, scan: Scan): AsyncGenerator<Scanned> {
    const { file, layout } = this.files[index];
    // To find out the encoding takes every line in order, so a scan for some people takes it to be UTF-8.
    const decode = scan.kind === "names" && scan.people === null;
    const start =
      file.path === null || layout.reader !== "bytes" || decode ? null : await this.firstRow(index);
    if (start !== null && file.path !== null && file.size !== null) {
      const { pieceBytes, bytesPerThread } = this.tuning;
      const counters = new Int32Array(new SharedArrayBuffer(8));
      const job = { path: file.path, start, end: file.size, pieceBytes, scan, layout, counters };
      const helpers = Math.min(this.threads, Math.ceil(file.size / bytesPerThread)) - 1;
      for await (const scanned of scanPieces(job, helpers)) {
        this.bytesRead[index] = Math.min(file.size, this.bytesRead[index] + pieceBytes);
        yield scanned;
      }
      return;
    }
    const lines = lineBlocks(this.files[index], this.reading, decode);
    const scanner = new Scanner(scan, lines.layout);
    for await (const block of lines.blocks) {
      this.bytesRead[index] = file.bytesRead;
      yield scanner.read(block);
    }
  }

  /** The byte at which the rows start, or null when the head does not reach it. */
  private async firstRow(index: number): Promise<number | null> {
    const { file, layout } = this.files[index];
    const head = await file.head();
    let start = 0;
    for (let left = layout.skipLines; left > 0; left--) {
      start = head.indexOf(10, start) + 1;
      if (start === 0) return null;
    }
    return start;
  }
}
