import { BasketflowError } from "../errors.js";
import type { Clock } from "./input.js";
import type { Window } from "./results.js";

/** A length of time: a plain number of positions or years, or a duration in milliseconds. */
export interface Span {
  readonly length: number;
  readonly isDuration: boolean;
}

/** A tumbling window is a sliding one whose step is its size. */
export type WindowSpec =
  | { readonly kind: "all" }
  | { readonly kind: "sliding"; readonly size: number; readonly step: number; readonly isDuration: boolean }
  | { readonly kind: "cumulative"; readonly step: number; readonly isDuration: boolean };

/** Lets each basket go as soon as nothing earlier can come, and so puts them in order of time. */
export const EVERY_INSTANT: WindowSpec = { kind: "sliding", size: 1, step: 1, isDuration: false };

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5 };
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
  const size = parseSpan(match[2]);
  const step = parseSpan(match[3] ?? match[2]);
  if (!size?.length || !step?.length || size.isDuration !== step.isDuration) return null;
  return match[1] === "cumulative"
    ? { kind: "cumulative", step: step.length, isDuration: step.isDuration }
    : { kind: "sliding", size: size.length, step: step.length, isDuration: step.isDuration };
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

/** The latest window end that `watermark` has reached. Baskets before it can no longer change. */
export function horizonAt(spec: WindowSpec, watermark: number): number {
  if (!Number.isFinite(watermark)) return watermark;
  if (spec.kind === "all") return -Infinity;
  const phase = spec.kind === "sliding" ? spec.size : 0;
  return Math.floor((watermark - phase) / spec.step) * spec.step + phase;
}

/** The earliest time that still matters once every window up to `horizon` is finished. */
export function neededFrom(spec: WindowSpec, horizon: number): number {
  if (horizon === Infinity) return Infinity;
  return spec.kind === "sliding" ? Math.min(horizon, horizon + spec.step - spec.size) : -Infinity;
}

export function windowEndingAt(spec: WindowSpec, end: number): Window | null {
  if (spec.kind === "all") return null;
  return { start: spec.kind === "sliding" ? end - spec.size : null, end };
}

export function formatSpan({ length, isDuration }: Span): string {
  if (!isDuration) return String(length);
  const unit = ["d", "h", "m", "s"].find((name) => length % MILLISECONDS[name] === 0) ?? "ms";
  return `${length / MILLISECONDS[unit]}${unit}`;
}

/** The one spelling of a spec, which `parseWindow` reads back. */
export function formatWindowSpec(spec: WindowSpec): string {
  if (spec.kind === "all") return "all";
  const step = formatSpan({ length: spec.step, isDuration: spec.isDuration });
  if (spec.kind === "cumulative") return `cumulative:${step}`;
  const size = formatSpan({ length: spec.size, isDuration: spec.isDuration });
  return size === step ? `tumbling:${size}` : `sliding:${size}/${step}`;
}
