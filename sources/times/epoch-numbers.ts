import { RowFault } from "../files/limits.js";

/** Below this, seconds would be before March 1973, so the number is probably not a time. */
export const LEAST_SECONDS = 1e8;
/** From this on, seconds would be past the year 5000; and so on for each finer unit. */
export const LEAST_MILLISECONDS = 1e11;
export const LEAST_MICROSECONDS = 1e14;
export const LEAST_NANOSECONDS = 1e17;
const MOST_NANOSECONDS = 1e20;

/** Reads a column of numbers as time since 1970. The first that is not zero sets the unit of the small ones. */
export class EpochNumbers {
  unit: "seconds" | "milliseconds" | null = null;
  /** Whether the first was too small to show its unit. */
  guessed: boolean = false;

  /** `typed` says that it came as a number, not as a cell of text that a spreadsheet may have written. */
  toMilliseconds(value: number, typed: boolean): number {
    const size = Math.abs(value);
    if (!(size < MOST_NANOSECONDS)) throw new RowFault(`the time ${value} is out of range`);
    if (this.unit === null && size > 0) {
      if (!typed) refuseLookalikes(value);
      this.guessed = size < LEAST_SECONDS;
      this.unit = this.guessed || size >= LEAST_MILLISECONDS ? "milliseconds" : "seconds";
    }
    if (size >= LEAST_NANOSECONDS) return Math.floor(value / 1e6);
    if (size >= LEAST_MICROSECONDS) return Math.floor(value / 1e3);
    if (size >= LEAST_MILLISECONDS) return Math.floor(value);
    if (this.unit === "seconds") return Math.round(value * 1e3);
    if (!this.guessed && value >= 1e9 && value < 1e10) {
      throw new RowFault(
        `the time ${value} looks like seconds among milliseconds; write the column in one unit`,
        "AMBIGUOUS_INPUT",
      );
    }
    return Math.floor(value);
  }
}

function refuseLookalikes(value: number): void {
  if (Number.isInteger(value) && value >= 1800 && value <= 2100) {
    throw new RowFault(
      `the time ${value} looks like a year; pass --time year, or write whole dates`,
      "AMBIGUOUS_INPUT",
    );
  }
  if (value > 20_000 && value < 60_000) {
    const cure = "format the column as dates and save it again";
    throw new RowFault(`the time ${value} looks like a spreadsheet's day number; ${cure}`, "AMBIGUOUS_INPUT");
  }
}
