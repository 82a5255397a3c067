import { LEAST_MICROSECONDS, LEAST_MILLISECONDS, LEAST_NANOSECONDS, LEAST_SECONDS } from "./epoch-numbers.js";

// Tells the days of one column apart, with no need to know which of its numbers is the month.

export const NO_DAY = 0;
const [SPACE, ZERO, COLON, T] = [32, 48, 58, 84];
const DAY_MS = 86_400_000;
const scratch = Buffer.alloc(48);

/** A positive number that stands for the value's day, or NO_DAY. */
export function dayOf(value: unknown): number {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? NO_DAY : markOf(value.getTime() / DAY_MS);
  if (!["string", "number", "bigint"].includes(typeof value)) return NO_DAY;
  return dayIn(scratch, 0, endOfDay(scratch, 0, scratch.write(String(value))));
}

/** Where the day ends that begins a text such as `2024-03-25T18:30` or `25 March 2024`: after its third part. */
export function endOfDay(bytes: Uint8Array, start: number, end: number): number {
  let gaps = 0;
  for (let at = start, isInPart = false; at < end; at++) {
    const byte = bytes[at];
    if (byte === COLON) return start;
    if (gaps === 2 && isInPart && (byte < ZERO || (byte === T && bytes[at - 1] < COLON))) return at;
    if (byte < ZERO && isInPart) gaps++;
    isInPart = byte >= ZERO;
  }
  return end;
}

/** As `dayOf`, for the bytes up to `endOfDay`. */
export function dayIn(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  let marks = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === SPACE && hash === 0) continue;
    if (bytes[at] < ZERO) marks++;
    hash = Math.imul(hash ^ bytes[at], 0x01000193);
  }
  const isNumber = marks < 2 || bytes[end - 1] === SPACE;
  return isNumber ? dayOfNumber(bytes.toString("latin1", start, end).trim()) : markOf(hash);
}

function dayOfNumber(text: string): number {
  const [, digits] = /^((?:19|20)\d{6})(?:T.*|\d{6})?$/.exec(text) ?? [];
  if (digits !== undefined) return Number(digits);
  const count = Number(text);
  if (!(count >= LEAST_SECONDS && count < Infinity)) return NO_DAY;
  const finer = [LEAST_MILLISECONDS, LEAST_MICROSECONDS, LEAST_NANOSECONDS].filter((least) => count >= least);
  return markOf(count / 1000 ** (finer.length - 1) / DAY_MS);
}

function markOf(number: number): number {
  return (Math.floor(number) & 0x3fffffff) + 1;
}
