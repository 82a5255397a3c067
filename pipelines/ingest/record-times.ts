import type { Clock } from "../../schemas/data/input.js";
import { timeFrom } from "../../schemas/data/time.js";
import { TimeZone } from "../../schemas/data/time-zone.js";
import type { FieldOptions } from "../../schemas/options/fields.js";
import { RunBuilder } from "../../sources/batches/run-builder.js";
import type { PickedRow } from "../../sources/fields/row-picker.js";
import { RowFault } from "../../sources/files/limits.js";
import { quoted, Reading } from "../../sources/files/reading.js";
import { LEAST_MICROSECONDS, LEAST_MILLISECONDS, LEAST_SECONDS } from "../../sources/times/epoch-numbers.js";
import { readIsoInstant } from "../../sources/times/iso-instant.js";
import { TimeColumn } from "../../sources/times/time-column.js";

/** What a file's reader would learn as it goes. A job settles it at its start, so that each record stands alone. */
export interface TimeHabits {
  readonly dateOrder?: FieldOptions["dateOrder"];
  readonly timeZone?: string;
  /** Whether the numbers are too small to be seconds since 1970, and so are all milliseconds. */
  readonly hasSmallTimes?: boolean;
}

const NO_RUNS = new RunBuilder(true);
const UNHEARD = new Reading({});

function columnFor(clock: Clock, habits: TimeHabits): TimeColumn {
  return new TimeColumn(clock === "year" ? clock : "timestamp", habits, NO_RUNS, UNHEARD);
}

/** A row's year or epoch milliseconds, or NaN. It throws a RowFault for what is no time. */
export function readTime(time: PickedRow["time"], clock: Clock, habits: TimeHabits): number {
  if (time === null) return Number.NaN;
  const zone = TimeZone.named(habits.timeZone);
  const plain =
    typeof time === "string"
      ? readIsoInstant(time, zone)
      : time instanceof Date
        ? zone.instantOf(time)
        : Number.NaN;
  if (clock === "timestamp" && !Number.isNaN(plain)) return plain;
  const size = typeof time === "object" ? Number.NaN : Math.abs(Number(time || Number.NaN));
  const isInMilliseconds =
    size < LEAST_MILLISECONDS ? habits.hasSmallTimes : typeof time === "number" && size < LEAST_MICROSECONDS;
  if (isInMilliseconds && clock === "timestamp") return Math.floor(Number(time));
  const column = columnFor(clock, habits);
  const read = time instanceof Date ? column.fromDate(time) : column.read(time);
  if (column.undecided)
    throw new RowFault(
      `${quoted(String(time))} could have its day or its month first, which --date-order must say`,
    );
  if (timeFrom(read) === null && (time instanceof Date || !Number.isNaN(read)))
    throw new RowFault("the time is out of range");
  return Math.floor(read);
}

/** From a sample of a topic's times. Throws if its dates could be read in two ways. */
export function learnHabits(
  times: readonly PickedRow["time"][],
  clock: Clock,
  given: TimeHabits["dateOrder"],
): TimeHabits {
  const column = columnFor(clock, { dateOrder: given });
  const written = times.filter((time) => typeof time === "string" || typeof time === "number");
  for (const time of written) {
    try {
      column.read(time);
    } catch (error) {
      if (!(error instanceof RowFault)) throw error;
    }
  }
  column.finish();
  const sizes = written.map((time) => Math.abs(Number(time))).filter((size) => size > 0);
  // Eight digits may be a date, such as 20240131.
  const isSmall = column.isOfNumbers && sizes[0] < LEAST_SECONDS && clock === "timestamp";
  return { dateOrder: column.order, hasSmallTimes: isSmall || undefined };
}
