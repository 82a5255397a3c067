import { readVarInt } from "hyparquet/src/thrift.js";

export interface Cursor {
  readonly view: DataView;
  offset: number;
}

/** Bits past this many would not fit in one read of a word, wherever in a byte they start. */
export const WIDEST = 25;

/**
 * Fills `out` from Parquet's runs of integers of `width` bits, each repeated or packed, with `base` added, and returns
 * the highest as stored. hyparquet's own reads a byte at a time into a plain array, which took most of the time. The
 * view must go on for a word past the runs.
 */
export function unpackIntegers(cursor: Cursor, width: number, out: Int32Array, base: number): number {
  const { view } = cursor;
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

/** Whether any of as many bits as `room` holds is 0. Mostly one run says that none is. */
export function hasZero(cursor: Cursor, room: Int32Array): boolean {
  const peek = { ...cursor };
  if (readVarInt(peek) === 2 * room.length && peek.view.getUint8(peek.offset) === 1) return false;
  unpackIntegers(cursor, 1, room, 0);
  return room.includes(0);
}
