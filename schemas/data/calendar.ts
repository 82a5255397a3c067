import { DAY, TimeZone } from "./time-zone.js";

/** Days or months, which begin at midnight in a zone and are not all of one length. */
export interface Calendar {
  readonly unit: "day" | "month";
  readonly zone?: string;
}

/** In even time, each day and each month since 1970 takes this long. So windows there are plain arithmetic. */
export const EVEN_LENGTH = { day: DAY, month: 31 * DAY } as const;

/** The calendar repeats every 400 years, which brings any time within the reach of a Date. */
const CYCLE = { days: 146_097, months: 4800 };

/** The even time at which the day or month of `instant` begins. */
export function evenTimeAt(calendar: Calendar, instant: number): number {
  const length = EVEN_LENGTH[calendar.unit];
  const day = Math.floor(TimeZone.named(calendar.zone).wallTimeAt(instant) / DAY);
  const begun = length * (calendar.unit === "day" ? day : monthOf(day));
  // Where the clocks go back over midnight, the next day has begun once it was first shown.
  return instant >= instantAt(calendar, begun + length) ? begun + length : begun;
}

/** When the day or month begins that begins at this even time. */
export function instantAt({ unit, zone }: Calendar, evenTime: number): number {
  const number = evenTime / EVEN_LENGTH[unit];
  return TimeZone.named(zone).instantAt(DAY * (unit === "day" ? number : firstDayOf(number)));
}

function monthOf(day: number): number {
  const cycles = Math.floor(day / CYCLE.days);
  const date = new Date(DAY * (day - cycles * CYCLE.days));
  return cycles * CYCLE.months + 12 * (date.getUTCFullYear() - 1970) + date.getUTCMonth();
}

function firstDayOf(month: number): number {
  const cycles = Math.floor(month / CYCLE.months);
  return cycles * CYCLE.days + Date.UTC(1970, month - cycles * CYCLE.months) / DAY;
}
