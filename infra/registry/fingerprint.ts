import type { Type } from "avsc";

const EMPTY = 0xc15d213aa4d7a795n;

/** Avro's CRC-64-AVRO of a schema's canonical form, little-endian as single-object encoding wants it. */
export function fingerprintOf(type: Type): Buffer {
  let crc = EMPTY;
  for (const byte of Buffer.from(JSON.stringify(type.schema()))) {
    crc ^= BigInt(byte);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1n) ^ (crc & 1n ? EMPTY : 0n);
  }
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(crc);
  return bytes;
}
