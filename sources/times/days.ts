import { LEAST_MICROSECONDS, LEAST_MILLISECONDS, LEAST_NANOSECONDS, LEAST_SECONDS } from "./epoch-numbers.js";

// Tells the days of one column apart, with no need to know which of its numbers is the month.

export const NO_DAY = 0;
const [SPACE, ZERO, COLON, T] = [32, 48, 58, 84];
const DAY_IN_PATH = /(?<!\d)(?:19|20)\d\d([-_./]?)[01]\d\1[0-3]\d(?!\d)|year=\d+.month=\d+.day=\d+/g;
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
  let [from, to] = [start, end];
  while (from < to && bytes[from] === SPACE) from++;
  while (from < to && bytes[to - 1] === SPACE) to--;
  let gaps = 0;
  for (let at = from; at < to; at++) if (bytes[at] < ZERO) gaps++;
  return gaps < 2 ? dayOfNumber(bytes.toString("latin1", from, to)) : markOfBytes(bytes, from, to);
}

/** As `dayOf`, for a path such as `sales-2024-03-25.csv` or `year=2024/month=3/day=25/part-0.csv`. */
export function dayInPath(path: string): number {
  const days = Buffer.from(path.match(DAY_IN_PATH)?.join() ?? "");
  return days.length === 0 ? NO_DAY : markOfBytes(days, 0, days.length);
}

function markOfBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return markOf(hash);
}

function dayOfNumber(text: string): number {
  const [, digits] = /^((?:19|20)\d{6})(?:T.*|\d{6})?$/.exec(text) ?? [];
  if (digits !== undefined) return Number(digits);
  const count = Number(text);
  if (/^\d{1,7}$/.test(text)) return markOf(count);
  if (!(count >= LEAST_SECONDS && count < Infinity)) return NO_DAY;
  const finer = [LEAST_MILLISECONDS, LEAST_MICROSECONDS, LEAST_NANOSECONDS].filter((least) => count >= least);
  return markOf(count / 1000 ** (finer.length - 1) / DAY_MS);
}

function markOf(number: number): number {
  return (Math.floor(number) & 0x3fffffff) + 1;
}
