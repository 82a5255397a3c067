import { BasketflowError } from "../errors.js";
import { type Calendar, EVEN_LENGTH } from "./calendar.js";
import type { Clock } from "./input.js";
import { DAY } from "./time-zone.js";

/** A length of time: a plain number of positions or years, or a duration in milliseconds. */
export interface Span {
  readonly length: number;
  readonly isDuration: boolean;
}

interface Steps {
  readonly step: number;
  readonly isDuration: boolean;
  /** With it, the size and the step are in its even time. */
  readonly calendar?: Calendar;
}

/** A tumbling window is a sliding one whose step is its size. */
export type TimeWindowSpec =
  (Steps & { readonly kind: "sliding"; readonly size: number }) | (Steps & { readonly kind: "cumulative" });

export type WindowSpec = { readonly kind: "all" } | TimeWindowSpec;

/** Lets each basket go as soon as nothing earlier can come, and so puts them in order of time. */
export const EVERY_INSTANT: TimeWindowSpec = { kind: "sliding", size: 1, step: 1, isDuration: false };

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5 };
const [MONTH, YEAR] = [EVEN_LENGTH.month, 12 * EVEN_LENGTH.month];
// Keeps every window's bounds among the integers that a double holds exactly.
const LONGEST_SPAN = 2 ** 50;

export function parseSpan(text: string): Span | null {
  const match = /^(\d+)(ms|s|m|h|d|w)?$/.exec(text.trim());
  if (match === null) return null;
  const length = Number(match[1]) * (MILLISECONDS[match[2]] ?? 1);
  return length > LONGEST_SPAN ? null : { length, isDuration: match[2] !== undefined };
}

export function parseWindow(text: string): WindowSpec | null {
  if (text === "all") return { kind: "all" };
  const match = /^(tumbling|sliding|cumulative):([^/]+)(?:\/([^/]+))?$/.exec(text);
  if (match === null || (match[1] === "sliding") !== (match[3] !== undefined)) return null;
  const texts = [match[2], match[3] ?? match[2]];
  const isInMonths = texts.some((one) => parseMonths(one) !== null);
  const [size, step] = texts.map(isInMonths ? parseMonths : parseSpan);
  if (!size?.length || !step?.length || size.isDuration !== step.isDuration) return null;
  const steps: Steps = {
    step: step.length,
    isDuration: step.isDuration,
    ...(isInMonths && { calendar: { unit: "month" } }),
  };
  return match[1] === "cumulative"
    ? { kind: "cumulative", ...steps }
    : { kind: "sliding", size: size.length, ...steps };
}

function parseMonths(text: string): Span | null {
  const match = /^(\d{1,4})(mo|y)$/.exec(text.trim());
  return match && { length: Number(match[1]) * (match[2] === "y" ? YEAR : MONTH), isDuration: true };
}

/** The spec whose days and months start at midnight in `zone`. Shorter steps are the same everywhere. */
export function inZone(spec: WindowSpec, zone: string = "UTC"): WindowSpec {
  if (zone === "UTC" || spec.kind === "all" || !spec.isDuration || spec.step % DAY !== 0) return spec;
  if (spec.kind === "sliding" && spec.size % DAY !== 0)
    throw new BasketflowError(
      "BAD_OPTION",
      "with --time-zone, a --window whose step is whole days needs a size of whole days too",
    );
  return { ...spec, calendar: { unit: spec.calendar?.unit ?? "day", zone } };
}

/** What times the baskets when nothing but the window says. */
export function clockImpliedBy(spec: WindowSpec): Clock {
  return spec.kind !== "all" && spec.isDuration ? "timestamp" : "position";
}

export function assertWindowFitsClock(spec: WindowSpec, clock: Clock): void {
  if (spec.kind === "all" || spec.isDuration === (clock === "timestamp")) return;
  throw new BasketflowError(
    "BAD_OPTION",
    spec.isDuration
      ? `--window is a duration, but the baskets are timed by ${clock}: read them with --time timestamp, or give a plain number`
      : "--window needs a unit when baskets are timed by timestamp, such as tumbling:15m or tumbling:28d",
  );
}

export function formatSpan({ length, isDuration }: Span): string {
  if (!isDuration) return String(length);
  const unit = ["d", "h", "m", "s"].find((name) => length % MILLISECONDS[name] === 0) ?? "ms";
  return `${length / MILLISECONDS[unit]}${unit}`;
}

/** The one spelling of a spec, which `parseWindow` reads back. */
export function formatWindowSpec(spec: WindowSpec): string {
  if (spec.kind === "all") return "all";
  function format(length: number, { calendar, isDuration }: Steps): string {
    if (calendar?.unit !== "month") return formatSpan({ length, isDuration });
    return length % YEAR === 0 ? `${length / YEAR}y` : `${length / MONTH}mo`;
  }
  const step = format(spec.step, spec);
  if (spec.kind === "cumulative") return `cumulative:${step}`;
  const size = format(spec.size, spec);
  return size === step ? `tumbling:${size}` : `sliding:${size}/${step}`;
}
