export const DAY = 86_400_000;

/** Intl takes no time that a Date cannot hold. */
const FURTHEST = 8.6e15;
const MOST_KNOWN_DAYS = 100_000;
const OFFSET = /([+-])(\d\d):(\d\d)(?::(\d\d))?$/;
const FIXED = /^[+-](?:0\d|1[0-4]):[0-5]\d$/;
/** Intl knows others, but takes BST for Bangladesh, and EST for a place with no summer time. */
const PLAIN_ABBREVIATIONS = ["UTC", "GMT", "CET", "EET", "WET"];

/** A date and a time of day with no zone, held as if they were in UTC. */
export class WallTime extends Date {}

/** The offsets in one day of UTC. No zone changes its clocks twice in a day. */
interface DayOffsets {
  readonly before: number;
  readonly changesAt: number;
  readonly after: number;
}

/** Turns instants into wall times and back. Both are milliseconds since 1970. */
export class TimeZone {
  private static readonly known: Map<string, TimeZone> = new Map();
  private readonly days: Map<number, DayOffsets> = new Map();
  /** Null for a fixed offset, as the first use of Intl takes longer than a small run. */
  private readonly format: Intl.DateTimeFormat | null;

  private constructor(readonly name: string) {
    const isFixed = name === "UTC" || FIXED.test(name);
    this.format = isFixed
      ? null
      : new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  }

  static named(name: string = "UTC"): TimeZone {
    const zone = TimeZone.known.get(name) ?? new TimeZone(name);
    TimeZone.known.set(name, zone);
    return zone;
  }

  /** The name in its usual case, or null if it is not that of one zone. */
  static spelling(given: string): string | null {
    const upper = given.toUpperCase();
    if (FIXED.test(given)) return given;
    if (/^[A-Z]{3}$/.test(upper)) return PLAIN_ABBREVIATIONS.includes(upper) ? upper : null;
    try {
      const { timeZone } = new Intl.DateTimeFormat("en-US", { timeZone: given }).resolvedOptions();
      // Versions of Node differ in which of a zone's names they prefer.
      return timeZone.toUpperCase() === upper ? timeZone : given;
    } catch {
      return null;
    }
  }

  wallTimeAt(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** A time that comes twice is the first of the two. One that is skipped is read as if the clocks had not yet changed. */
  instantAt(wallTime: number): number {
    const [before, after] = [this.offsetAt(wallTime - DAY), this.offsetAt(wallTime + DAY)];
    const isAfter = this.offsetAt(wallTime - before) !== before && this.offsetAt(wallTime - after) === after;
    return wallTime - (isAfter ? after : before);
  }

  instantOf(date: Date): number {
    return date instanceof WallTime ? this.instantAt(date.getTime()) : date.getTime();
  }

  private offsetAt(instant: number): number {
    if (this.name === "UTC" || Number.isNaN(instant)) return 0;
    const day = Math.floor(Math.max(-FURTHEST, Math.min(instant, FURTHEST)) / DAY);
    const { before, changesAt, after } = this.days.get(day) ?? this.learn(day);
    return instant < changesAt ? before : after;
  }

  private learn(day: number): DayOffsets {
    let [from, changesAt] = [day * DAY, (day + 1) * DAY];
    const [before, after] = [this.ask(from), this.ask(changesAt)];
    while (before !== after && changesAt - from > 1) {
      const middle = from + Math.floor((changesAt - from) / 2);
      if (this.ask(middle) === before) from = middle;
      else changesAt = middle;
    }
    if (this.days.size === MOST_KNOWN_DAYS) this.days.clear();
    this.days.set(day, { before, changesAt, after });
    return { before, changesAt, after };
  }

  private ask(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      OFFSET.exec(this.format?.format(instant) ?? this.name) ?? [];
    return (sign === "-" ? -1000 : 1000) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
  }
}
