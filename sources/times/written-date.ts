/** A date as it was written, before day and month are told apart and the calendar is checked. */
export interface WrittenDate {
  readonly year: number;
  /** Month then day, unless `unordered`: then simply the first and the second number. */
  readonly first: number;
  readonly second: number;
  readonly unordered: boolean;
  readonly shortYear: boolean;
  /** Milliseconds from that day's midnight in UTC, the zone taken into account. */
  readonly sinceMidnight: number;
  readonly hasZone: boolean;
}

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
/** Hours east of UTC. Names that mean several zones, such as CST, IST and BST, are left out. */
const ZONES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    z: 0,
    ut: 0,
    utc: 0,
    gmt: 0,
    wet: 0,
    west: 1,
    cet: 1,
    cest: 2,
    eet: 2,
    eest: 3,
    msk: 3,
    jst: 9,
    est: -5,
    edt: -4,
    cdt: -5,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
  }),
);
const LONGEST_DATE = 100;

const TIME =
  /(?:^|(?<=\d)[t_]|,? (?:at |- )?)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m\b))(?: ?([ap])\.?m\b\.?)?/;
const ZONE =
  /^ ?([a-z]{1,4}\b)? ?(?:([+-])(\d\d?)(?::?(\d\d))?(?: [a-z]{3,4}$)?)?(?: ?\([^)]*\)|\[[^\]]*\])?(?= \d{4}$|$)/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[t ]?(\d\d)(\d\d)(\d\d)?(?=$|[z+.-]))?/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const YEAR_FIRST = /^(\d{4})([-/.]) ?(\d\d?)(?:\2 ?(\d\d?)\.?)?$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const NAMED = [
  /^(?<day>\d\d?)(?:st|nd|rd|th)?(?: of)?[-/. ]*(?<month>[a-z]{3,9})[-/., ]*(?<year>\d{4}|\d\d)$/,
  /^(?<month>[a-z]{3,9})[-/. ]+(?<day>\d\d?)(?:st|nd|rd|th)?[-/., ]+(?<year>\d{4}|\d\d)$/,
  /^(?<year>\d{4})[-/. ](?<month>[a-z]{3,9})[-/. ](?<day>\d\d?)$/,
  /^(?<month>[a-z]{3,9})[-/., ]+(?<year>\d{4})$/,
];

/** Takes a date apart, or gives null when it is in no known spelling or its time of day is impossible. */
export function readWrittenDate(value: string): WrittenDate | null {
  if (value.length > LONGEST_DATE) return null;
  const text = value.toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "").replace(COMPACT, spellOut);
  const time = TIME.exec(text);
  if (time === null) return readDay(text, 0, false);
  const after = text.slice(time.index + time[0].length);
  const zone = ZONE.exec(after);
  const sinceMidnight = zone === null ? Number.NaN : timeOfDay(time) - zoneOffset(zone);
  if (zone === null || Number.isNaN(sinceMidnight)) return null;
  const hasZone = (zone[1] ?? zone[2]) !== undefined;
  return readDay(text.slice(0, time.index) + after.slice(zone[0].length), sinceMidnight, hasZone);
}

/** Epoch milliseconds at the start of the day in UTC, or NaN when the calendar has no such day. */
export function startOfDay(year: number, month: number, day: number): number {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return year > 0 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day
    ? date.getTime()
    : Number.NaN;
}

function spellOut(
  _: string,
  year: string,
  month: string,
  day: string,
  hour?: string,
  minute?: string,
  second?: string,
): string {
  return `${year}-${month}-${day}${hour === undefined ? "" : ` ${hour}:${minute}:${second ?? "00"}`}`;
}

function timeOfDay([, hours, minutes = "0", seconds = "0", decimals = "", half]: RegExpExecArray): number {
  const withinHour =
    (Number(minutes) * 60 + Number(seconds)) * 1000 + Number(decimals.padEnd(3, "0").slice(0, 3));
  const lastHour = half !== undefined ? 12 : withinHour === 0 ? 24 : 23;
  if (Number(hours) > lastHour || Number(minutes) > 59 || Number(seconds) > 60) return Number.NaN;
  const hour = half === undefined ? Number(hours) : (Number(hours) % 12) + (half === "p" ? 12 : 0);
  return hour * 3_600_000 + withinHour;
}

function zoneOffset([, name = "utc", sign, hours, minutes = "0"]: RegExpExecArray): number {
  const named = ZONES.get(name) ?? Number.NaN;
  if (sign === undefined) return named * 3_600_000;
  if (named !== 0 || Number(hours) > 14 || Number(minutes) > 59) return Number.NaN;
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

function readDay(text: string, sinceMidnight: number, hasZone: boolean): WrittenDate | null {
  const date = (year: string, first: number, second: number, unordered: boolean): WrittenDate => ({
    // Two-digit years follow POSIX: 69 to 99 are in the 1900s.
    year: Number(year) + (year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900),
    first,
    second,
    unordered,
    shortYear: year.length === 2,
    sinceMidnight,
    hasZone,
  });
  const iso = YEAR_FIRST.exec(text);
  if (iso !== null) return date(iso[1], Number(iso[3]), Number(iso[4] ?? 1), false);
  const local = YEAR_LAST.exec(text);
  if (local !== null) return date(local[4], Number(local[1]), Number(local[3]), true);
  for (const spelling of NAMED) {
    const parts = spelling.exec(text)?.groups;
    const month = parts === undefined ? -1 : MONTHS.findIndex((name) => name.startsWith(parts.month));
    if (parts !== undefined && month >= 0) return date(parts.year, month + 1, Number(parts.day ?? 1), false);
  }
  return null;
}
