/** Spreads every bit of a 32-bit integer over all the others. */
export function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return twice ^ (twice >>> 16);
}

/** Folds one more integer into a running hash, which `scramble` finishes. */
export function fold(hash: number, value: number): number {
  return (Math.imul(hash, 0x9e3779b1) + value) | 0;
}

export function hashPair(first: number, second: number): number {
  return scramble(fold(first, second));
}
