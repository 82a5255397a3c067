import type { Tap } from "./guarded-type.js";

/** A long, exactly: a count of nanoseconds is too large for a number. */
export function readBigLong(tap: Tap): bigint {
  let zigzag = 0n;
  for (let shift = 0n; shift < 70n; shift += 7n) {
    const byte = tap.buf[tap.pos++] ?? 0;
    zigzag |= BigInt(byte & 0x7f) << shift;
    if (byte < 0x80) return (zigzag >> 1n) ^ -(zigzag & 1n);
  }
  throw new Error("a long has too many bytes");
}

function inParts(perMillisecond: bigint): (tap: Tap) => number {
  return (tap) => {
    const parts = readBigLong(tap);
    // Division rounds towards zero, which before 1970 is up.
    return Number(parts / perMillisecond) - (parts % perMillisecond < 0n ? 1 : 0);
  };
}

/** Reads, as epoch milliseconds, each `type/logicalType` of Avro's that tells the time in another unit. */
export const AS_MILLISECONDS: ReadonlyMap<string, (tap: Tap) => number> = new Map([
  ["int/date", (tap: Tap): number => 86_400_000 * tap.readLong()],
  ["long/timestamp-micros", inParts(1000n)],
  ["long/local-timestamp-micros", inParts(1000n)],
  ["long/timestamp-nanos", inParts(1_000_000n)],
  ["long/local-timestamp-nanos", inParts(1_000_000n)],
]);
