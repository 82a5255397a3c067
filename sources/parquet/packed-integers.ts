import { readVarInt } from "hyparquet/src/thrift.js";
import { wordsOf } from "../../schemas/data/words.js";

export interface Cursor {
  readonly view: DataView;
  offset: number;
}

/** Bits past this many would not fit in one read of a word, wherever in a byte they start. */
export const WIDEST = 25;

/**
 * Fills `out` from Parquet's runs of integers of `width` bits, each repeated or packed, with `base` added, and returns
 * the highest as stored. hyparquet's own reads a byte at a time into a plain array, which took most of the time.
 */
export function unpackIntegers(runs: Uint8Array, width: number, out: Int32Array, base: number): number {
  // A whole word is read for the last one too.
  const view = wordsOf(Buffer.concat([runs], runs.length + 4));
  const cursor: Cursor = { view, offset: 0 };
  const mask = (1 << width) - 1;
  let highest = 0;
  for (let filled = 0; filled < out.length; ) {
    const header = readVarInt(cursor) >>> 0;
    const { offset } = cursor;
    const isPacked = (header & 1) === 1;
    const end = Math.min(filled + (header >>> 1) * (isPacked ? 8 : 1), out.length);
    const step = isPacked ? width : 0;
    for (let bit = 0; filled < end; bit += step) {
      const value = (view.getInt32(offset + (bit >>> 3), true) >>> (bit & 7)) & mask;
      if (value > highest) highest = value;
      out[filled++] = base + value;
    }
    cursor.offset += isPacked ? (header >>> 1) * width : (width + 7) >> 3;
  }
  return highest;
}

/** Which of a page's rows have a value, or null if all do. Mostly one run says so. */
export function unpackLevels(runs: Uint8Array, rows: number): Int32Array | null {
  const peek: Cursor = { view: wordsOf(runs), offset: 0 };
  if (rows === 0 || (readVarInt(peek) === 2 * rows && runs[peek.offset] === 1)) return null;
  const isThere = new Int32Array(rows);
  unpackIntegers(runs, 1, isThere, 0);
  return isThere;
}
