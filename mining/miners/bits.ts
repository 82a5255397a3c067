/** The number of set bits, summed in pairs, nibbles and bytes: JavaScript has no instruction for it. */
export function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** `array` if it has room for `length` values, or else a larger one. Its contents are not carried over. */
export function scratch(array: Int32Array, length: number): Int32Array {
  return length <= array.length ? array : new Int32Array(Math.max(length, 2 * array.length, 16));
}

export const EMPTY: Int32Array = new Int32Array(0);
