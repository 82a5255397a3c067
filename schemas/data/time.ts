import type { Clock } from "./input.js";

/** The furthest from 1970 that a Date can be, in milliseconds. */
const FURTHEST_TIME = 8.64e15;

/** What it takes to name a window. */
export interface Timing {
  readonly clock: Clock;
  readonly timeZone?: string;
}

export function timingOf(options: Parameters<typeof clockOf>[0] & Pick<Timing, "timeZone">): Timing {
  return { clock: clockOf(options), timeZone: options.timeZone };
}

/** What times an input's baskets. A column of times, or sessions, imply timestamps. */
export function clockOf(options: {
  readonly time?: Clock;
  readonly timeColumn?: unknown;
  readonly sessionGap?: unknown;
}): Clock {
  return (
    options.time ?? ((options.timeColumn ?? options.sessionGap) === undefined ? "position" : "timestamp")
  );
}

/** The time that a valid Date or a number in a Date's range stands for, not yet rounded. Otherwise null. */
export function timeFrom(value: unknown): number | null {
  const time = value instanceof Date ? value.getTime() : value;
  return typeof time === "number" && Math.abs(time) <= FURTHEST_TIME ? time : null;
}
