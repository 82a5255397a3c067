import type { Type } from "avsc";

export interface Codec<T> {
  /** The bytes that every value starts with. */
  readonly header: Buffer;
  /** The result shares memory with its neighbours: copy one that is to be kept for long. */
  encode(value: T): Buffer;
}

const SLAB_BYTES = 64 * 1024;

export function encoderOf<T>(type: Type, header: Buffer): Codec<T> {
  let slab = Buffer.allocUnsafeSlow(SLAB_BYTES);
  let used = 0;

  // Values are written straight into a shared slab: an allocation and a copy each would cost more than encoding.
  function encode(value: T): Buffer {
    const start = used;
    const end = type.encode(value, slab, start + header.length);
    if (end < 0) {
      // avsc answers with minus the bytes that did not fit.
      slab = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, slab.length - start - end));
      used = 0;
      return encode(value);
    }
    for (let n = 0; n < header.length; n++) slab[start + n] = header[n];
    used = end;
    return slab.subarray(start, end);
  }

  return { header, encode };
}
