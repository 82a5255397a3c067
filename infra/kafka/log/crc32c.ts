import { createRequire } from "node:module";

const POLYNOMIAL = 0x82f63b78;

/** Eight tables of 256: table `n` gives the effect of a byte that `n` more bytes follow. */
const TABLES = new Int32Array(8 * 256);
for (let index = 0; index < TABLES.length; index++) {
  let crc = index < 256 ? index : TABLES[index - 256];
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  TABLES[index] = crc;
}

/** Below this, the library is not worth loading. */
const WORTH_THE_LIBRARY = 4096;

let fastest: ((bytes: Uint8Array) => number) | undefined;

/** The checksum of Kafka's batches. */
export function crc32c(bytes: Uint8Array): number {
  if (bytes.length < WORTH_THE_LIBRARY) return crc32cByTables(bytes);
  fastest ??= loadLibrary() ?? crc32cByTables;
  return fastest(bytes);
}

/** It uses the processor's own instruction. Its binary is an optional dependency, which may be missing. */
function loadLibrary(): typeof fastest {
  try {
    return createRequire(import.meta.url)("@node-rs/crc32").crc32c;
  } catch {
    return undefined;
  }
}

/** Eight bytes a step. kafkajs's own takes one, and is several times slower. */
function crc32cByTables(bytes: Uint8Array): number {
  const { length } = bytes;
  const words = new DataView(bytes.buffer, bytes.byteOffset, length);
  let crc = -1;
  let at = 0;
  for (; at + 8 <= length; at += 8) {
    const low = crc ^ words.getInt32(at, true);
    const high = words.getInt32(at + 4, true);
    crc =
      TABLES[0x700 | (low & 0xff)] ^
      TABLES[0x600 | ((low >>> 8) & 0xff)] ^
      TABLES[0x500 | ((low >>> 16) & 0xff)] ^
      TABLES[0x400 | (low >>> 24)] ^
      TABLES[0x300 | (high & 0xff)] ^
      TABLES[0x200 | ((high >>> 8) & 0xff)] ^
      TABLES[0x100 | ((high >>> 16) & 0xff)] ^
      TABLES[high >>> 24];
  }
  for (; at < length; at++) crc = (crc >>> 8) ^ TABLES[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}
