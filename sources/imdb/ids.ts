import type { ByteWriter } from "../../schemas/data/byte-writer.js";

/**
 * An id is held as a number: its digits behind a leading 1, so `nm0000123` is 10000123.
 * The 1 keeps the zeros, so the id can be written again exactly.
 */
export type IdPrefix = "tt" | "nm";

export const NO_ID = -1;
/** With the leading 1, the most that a double holds exactly. */
export const MOST_ID_DIGITS = 15;

const ID = new RegExp(`^(tt|nm)(\\d{1,${MOST_ID_DIGITS}})$`, "i");

export function keyOf(id: string, prefix: IdPrefix): number {
  const match = ID.exec(id);
  return match?.[1].toLowerCase() === prefix ? Number(`1${match[2]}`) : NO_ID;
}

export function idOf(key: number, prefix: IdPrefix): string {
  return prefix + String(key).slice(1);
}

/** `idOf`, as bytes. */
export function writeId(key: number, prefix: IdPrefix, out: ByteWriter): ByteWriter {
  let scale = 1;
  while (10 * scale <= key) scale *= 10;
  out.text(prefix);
  for (let rest = key - scale; scale > 1; ) {
    scale /= 10;
    const digit = Math.floor(rest / scale);
    out.byte(0x30 + digit);
    rest -= digit * scale;
  }
  return out;
}

/** The keys of ids with up to nine digits are below this, and below 2^31. */
const DENSE_KEYS = 2e9;

/** A set of keys as plain data, so that threads share its bits without a copy. */
export interface IdSet {
  bits: Int32Array;
  readonly beyond: Set<number>;
}

export function emptyIdSet(): IdSet {
  return { bits: new Int32Array(0), beyond: new Set() };
}

export function hasId({ bits, beyond }: IdSet, key: number): boolean {
  if (key >= DENSE_KEYS) return beyond.has(key);
  return key >>> 5 < bits.length && (bits[key >>> 5] & (1 << key)) !== 0;
}

export function addId(set: IdSet, key: number): void {
  if (key >= DENSE_KEYS) {
    set.beyond.add(key);
    return;
  }
  if (key >>> 5 >= set.bits.length) {
    // Room for every id of this many digits: pages that are never touched cost no memory.
    const words = Math.ceil((2 * 10 ** (String(key).length - 1)) / 32);
    const bits = new Int32Array(new SharedArrayBuffer(words * 4));
    bits.set(set.bits);
    set.bits = bits;
  }
  set.bits[key >>> 5] |= 1 << key;
}
