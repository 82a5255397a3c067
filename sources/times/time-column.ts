import { TimeZone } from "../../schemas/data/time-zone.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { InputOptions } from "../../schemas/options/input.js";
import type { RunBuilder } from "../batches/run-builder.js";
import { RowFault } from "../files/limits.js";
import { quoted, type Reading } from "../files/reading.js";
import { EpochNumbers, LEAST_SECONDS } from "./epoch-numbers.js";
import { readIsoInstant } from "./iso-instant.js";
import { readWrittenDate, startOfDay, type WrittenDate } from "./written-date.js";

type DateOrder = NonNullable<InputOptions["dateOrder"]>;

const NO_TIME = /^(?:|\\n|null|none|na|n\/a|nan|nat|-)$/i;
const PLAIN_YEAR = /^\d{1,4}(?:\.0+)?$/;
const NUMBER = /^[+-]?\d{1,20}(?:\.\d{1,20})?$/;
const COMPACT_DATE = /^(?:1[89]|20)\d\d(?:\d{4}|[01]\d[0-3]\d\d{4}(?:\d\d)?)$/;
const DASHED_SHORT_DATE = /^\d\d-\d\d?-\d\d(?!\d)/;
const ORDER_CURE = "pass --date-order dmy or --date-order mdy";

/**
 * Reads the times of one input. Until some date shows whether the day or the month comes first, runs get the
 * day-first reading and are held back, with the other reading noted beside them.
 */
export class TimeColumn {
  private readonly clock: "year" | "timestamp";
  private readonly zone: TimeZone;
  private readonly runs: RunBuilder;
  private readonly reading: Reading;
  private readonly numbers: EpochNumbers = new EpochNumbers();
  order: DateOrder | undefined;
  /** The date that showed the order, when --date-order did not. */
  private witness: string | null = null;
  private hasDates: boolean = false;
  private doubtful: string | null = null;
  private monthFirstTimes: number[] = [];
  private doubtfulRuns: number[] = [];

  constructor(
    clock: "year" | "timestamp",
    { dateOrder, timeZone }: Pick<InputOptions, "dateOrder" | "timeZone">,
    runs: RunBuilder,
    reading: Reading,
  ) {
    this.clock = clock;
    this.order = dateOrder;
    this.zone = TimeZone.named(timeZone);
    this.runs = runs;
    this.reading = reading;
  }

  get undecided(): boolean {
    return this.doubtfulRuns.length > 0;
  }

  get isOfNumbers(): boolean {
    return this.numbers.unit !== null;
  }

  /** The year or epoch milliseconds of the run that will be ended next; NaN where there is none. */
  read(value: string | number): number {
    const text = String(value).trim();
    const iso = this.clock === "timestamp" ? readIsoInstant(text, this.zone) : Number.NaN;
    if (Number.isNaN(iso)) {
      if (NO_TIME.test(text)) return Number.NaN;
      if (this.clock === "year" && PLAIN_YEAR.test(text)) return Number(text);
      const compact = this.numbers.unit === null && COMPACT_DATE.test(text);
      if (NUMBER.test(text) && !compact) return this.readNumber(text, typeof value === "number");
    }
    const time = Number.isNaN(iso) ? this.readDate(text) : iso;
    this.hasDates = true;
    return time;
  }

  private readNumber(text: string, typed: boolean): number {
    const value = Number(text);
    if (Math.abs(value) < LEAST_SECONDS && (this.hasDates || this.clock === "year")) {
      throw new RowFault(`${quoted(text)} is not a date, and is too small to be a time since 1970`);
    }
    const time = this.numbers.toMilliseconds(value, typed);
    if (this.numbers.guessed)
      this.reading.warnings.add("the times are small numbers, and were read as milliseconds since 1970");
    return this.fromInstant(time);
  }

  private readDate(text: string): number {
    const date = readWrittenDate(text);
    if (date === null)
      throw new RowFault(`${quoted(text)} is not a date or time in a known form, such as 2024-01-31 18:30`);
    if (date.shortYear) this.noteShortYear(date, text);
    const time = date.unordered
      ? this.orderedDay(date, text)
      : startOfDay(date.year, date.first, date.second);
    if (Number.isNaN(time)) throw new RowFault(`${quoted(text)} is not a day in the calendar`);
    if (this.clock === "year" && this.zone.name === "UTC") return date.year;
    return this.fromInstant(this.instantOn(time, date));
  }

  private instantOn(day: number, { sinceMidnight, hasZone }: WrittenDate): number {
    return hasZone ? day + sinceMidnight : this.zone.instantAt(day + sinceMidnight);
  }

  fromDate(date: Date): number {
    return this.fromInstant(this.zone.instantOf(date));
  }

  private fromInstant(time: number): number {
    return this.clock === "year" ? new Date(this.zone.wallTimeAt(time)).getUTCFullYear() : time;
  }

  finish(): void {
    if (this.doubtful === null || !this.undecided) return;
    const cause = `no date shows whether ${quoted(this.doubtful)} has the day or the month first`;
    throw new BasketflowError("AMBIGUOUS_INPUT", `${cause}; ${ORDER_CURE}`);
  }

  details(): string[] {
    return [
      ...(this.order === undefined ? [] : [this.order === "dmy" ? "day before month" : "month before day"]),
      ...(this.zone.name === "UTC" ? [] : [`in ${this.zone.name}`]),
      ...(this.numbers.unit === null ? [] : ["times counted from 1970"]),
    ];
  }

  private noteShortYear(date: WrittenDate, text: string): void {
    if (
      date.unordered &&
      (this.order === undefined || this.witness !== null) &&
      DASHED_SHORT_DATE.test(text)
    ) {
      const cure = `write years in full, or if the year is last ${ORDER_CURE}`;
      throw new RowFault(`${quoted(text)} could have its year first or last; ${cure}`, "AMBIGUOUS_INPUT");
    }
    this.reading.warnings.add("two-digit years were read as 1969 to 2068");
  }

  private orderedDay(date: WrittenDate, text: string): number {
    const { year, first, second } = date;
    const dayFirst = startOfDay(year, second, first);
    const monthFirst = startOfDay(year, first, second);
    if (Number.isNaN(dayFirst) && Number.isNaN(monthFirst)) return Number.NaN;
    if (Number.isNaN(dayFirst) || Number.isNaN(monthFirst)) {
      this.settle(Number.isNaN(dayFirst) ? "mdy" : "dmy", text);
    } else if (this.order === undefined && dayFirst !== monthFirst && this.clock === "timestamp") {
      this.doubtful ??= text;
      this.doubtfulRuns.push(this.runs.length);
      this.monthFirstTimes.push(this.instantOn(monthFirst, date));
    }
    return this.order === "mdy" ? monthFirst : dayFirst;
  }

  private settle(order: DateOrder, text: string): void {
    if (this.order === order) return;
    if (this.order !== undefined) {
      if (this.witness === null)
        throw new RowFault(`${quoted(text)} is no date under --date-order ${this.order}`);
      const cause = `${quoted(text)} and ${quoted(this.witness)} put day and month in opposite orders`;
      throw new RowFault(`${cause}; mend one, or ${ORDER_CURE} with --skip-bad-rows`, "AMBIGUOUS_INPUT");
    }
    this.order = order;
    this.witness = text;
    if (order === "mdy")
      for (const [i, run] of this.doubtfulRuns.entries()) this.runs.setTime(run, this.monthFirstTimes[i]);
    this.doubtfulRuns = [];
    this.monthFirstTimes = [];
  }
}
