/** Below this, a loop is quicker than a call into the engine. */
const SHORT_COPY = 192;

/** Bytes, with a view that reads them four at a time. */
export interface Worded {
  readonly bytes: Uint8Array;
  readonly words: DataView;
}

/** The first `length` of them. */
export interface Bytes extends Worded {
  readonly length: number;
}

export function wordsOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Returns the place after the copy. */
export function copyBytes(from: Worded, start: number, end: number, to: Worded, place: number): number {
  const shift = place - start;
  if (end - start > SHORT_COPY) {
    to.bytes.set(from.bytes.subarray(start, end), place);
  } else if (end - start < 4) {
    for (let at = start; at < end; at++) to.bytes[at + shift] = from.bytes[at];
  } else {
    const source = from.words;
    const target = to.words;
    for (let at = start; at < end - 4; at += 4) target.setInt32(at + shift, source.getInt32(at, true), true);
    // The last word may overlap the one before.
    target.setInt32(end - 4 + shift, source.getInt32(end - 4, true), true);
  }
  return end + shift;
}
