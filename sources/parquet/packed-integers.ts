import { readVarInt } from "hyparquet/src/thrift.js";

export interface Cursor {
  readonly view: DataView;
  offset: number;
}

/** Bits past this many would not fit in one read of a word, wherever in a byte they start. */
export const WIDEST = 25;
/** Below this, a loop is quicker than a call into the engine. */
const LONG_RUN = 64;

/**
 * Fills `out` from Parquet's runs of integers of `width` bits, each repeated or packed. hyparquet's own reads a
 * byte at a time into a plain array, which took most of the time. The view must go on for a word past the runs.
 */
export function unpackIntegers(cursor: Cursor, width: number, out: Int32Array): void {
  const { view } = cursor;
  const mask = (1 << width) - 1;
  for (let filled = 0; filled < out.length; ) {
    const header = readVarInt(cursor) >>> 0;
    const { offset } = cursor;
    const isPacked = (header & 1) === 1;
    const end = Math.min(filled + (header >>> 1) * (isPacked ? 8 : 1), out.length);
    if (isPacked)
      for (let bit = 0; filled < end; bit += width)
        out[filled++] = (view.getInt32(offset + (bit >>> 3), true) >>> (bit & 7)) & mask;
    else if (end - filled > LONG_RUN) out.fill(view.getInt32(offset, true) & mask, filled, end);
    else for (const value = view.getInt32(offset, true) & mask; filled < end; ) out[filled++] = value;
    filled = end;
    cursor.offset += isPacked ? (header >>> 1) * width : (width + 7) >> 3;
  }
}
