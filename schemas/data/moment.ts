import { TimeZone } from "./time-zone.js";
import { parseSpan } from "./window.js";

/** A place in a topic, by its records' timestamps: one of its ends, an instant, or so long before the job began. */
export type Moment =
  "earliest" | "latest" | { readonly at: number; readonly hasNoZone?: boolean } | { readonly ago: number };

const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;

/** A time with no zone is in UTC, until `momentIn` moves it. A number is epoch milliseconds, and one that could be seconds is refused. */
export function parseMoment(text: string): Moment | null {
  if (text === "earliest" || text === "latest") return text;
  if (/^\d{12,14}$/.test(text)) return { at: Number(text) };
  const span = parseSpan(text.replace(/^-/, ""));
  if (span?.isDuration) return { ago: span.length };
  const [, day, time = "00:00", zone] = DATE.exec(text) ?? [];
  const at = Date.parse(`${day}T${time}${zone ?? "Z"}`);
  // Date.parse takes the 30th of February for a day in March.
  return at >= 0 && new Date(`${day}T00:00Z`).toISOString().startsWith(day)
    ? { at, hasNoZone: zone === undefined }
    : null;
}

export function momentIn(moment: Moment | undefined, zone?: string): Moment | undefined {
  if (typeof moment !== "object" || !("hasNoZone" in moment && moment.hasNoZone)) return moment;
  return { at: TimeZone.named(zone).instantAt(moment.at) };
}

/** The instant that a moment stands for when a job begins at `now`, or null for an end of the topic. */
export function instantOf(moment: Moment | undefined, now: number): number | null {
  if (typeof moment !== "object") return null;
  return "at" in moment ? moment.at : Math.max(0, now - moment.ago);
}
