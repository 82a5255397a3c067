import { closeSync, openSync, readSync } from "node:fs";
import { MAX_LINE_BYTES } from "../files/limits.js";
import type { Layout } from "./layout.js";
import { type Scan, type Scanned, Scanner } from "./scanners.js";

const LF = 10;
/** Read past a piece's end in the same call, since its last line nearly always ends within this. */
const OVERHANG_BYTES = 1024;

/** A plain file cut into pieces of equal size. A line belongs to the piece in which it starts. */
export interface PieceJob {
  readonly path: string;
  /** Where the first row starts, and the size of the file. */
  readonly start: number;
  readonly end: number;
  readonly pieceBytes: number;
  readonly scan: Scan;
  readonly layout: Layout;
  /** Shared between the threads: how many pieces are CLAIMED, and how many the consumer has TAKEN. */
  readonly counters: Int32Array;
}

export const CLAIMED = 0;
export const TAKEN = 1;
/** How far scanning may run ahead of a slow consumer. */
export const PIECES_AHEAD = 64;

export function pieceCount({ start, end, pieceBytes }: PieceJob): number {
  return Math.ceil((end - start) / pieceBytes);
}

/** One thread's reader of pieces. It reads them all into one buffer, which stays in the processor's cache. */
export class PieceScanner {
  private readonly job: PieceJob;
  private readonly scanner: Scanner;
  private readonly descriptor: number;
  private buffer: Buffer;

  constructor(job: PieceJob) {
    this.job = job;
    this.scanner = new Scanner(job.scan, job.layout);
    this.buffer = Buffer.allocUnsafeSlow(Math.min(job.pieceBytes, job.end) + OVERHANG_BYTES);
    this.descriptor = openSync(job.path, "r");
  }

  read(piece: number): Piece {
    const { start, end, pieceBytes } = this.job;
    // The byte before the piece tells whether a line starts exactly on its edge.
    const from = start + piece * pieceBytes - (piece === 0 ? 0 : 1);
    const span = Math.min(start + (piece + 1) * pieceBytes, end) - from;
    let bytes = this.load(from, span + OVERHANG_BYTES / 2);
    const first = piece === 0 ? 0 : bytes.indexOf(LF) + 1 || span;
    if (first >= span) return { scanned: this.scanner.read(bytes.subarray(0, 0)), endsInLongLine: false };
    const lastLine = Math.max(first, span < 2 ? 0 : bytes.lastIndexOf(LF, span - 2) + 1);
    while (!bytes.includes(LF, span - 1) && bytes.length - lastLine <= MAX_LINE_BYTES) {
      bytes = this.load(from, bytes.length * 2);
    }
    const feed = bytes.indexOf(LF, span - 1);
    const endsInLongLine = feed < 0 || feed - lastLine > MAX_LINE_BYTES;
    const scanned = this.scanner.read(bytes.subarray(first, endsInLongLine ? lastLine : feed + 1));
    return { scanned, endsInLongLine };
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** Up to `length` bytes of the file, and a line feed if the file ends there without one. */
  private load(from: number, length: number): Buffer {
    if (this.buffer.length <= length) this.buffer = Buffer.allocUnsafeSlow(length + 1);
    const { buffer } = this;
    const wanted = Math.min(length, this.job.end - from);
    let filled = 0;
    while (filled < wanted) {
      const count = readSync(this.descriptor, buffer, filled, wanted - filled, from + filled);
      if (count === 0) throw new Error("it got shorter while it was being read");
      filled += count;
    }
    if (from + filled === this.job.end && buffer[filled - 1] !== LF) buffer[filled++] = LF;
    return buffer.subarray(0, filled);
  }
}

export interface Piece {
  readonly scanned: Scanned;
  /** True when the line after those scanned is over the limit. */
  readonly endsInLongLine: boolean;
}
