import { evenTimeAt, instantAt } from "./calendar.js";
import type { Window } from "./results.js";
import type { TimeWindowSpec, WindowSpec } from "./window.js";

/** No zone of today puts its clocks back by more. */
const LONGEST_CLOCK_CHANGE = 3 * 3_600_000;

/** The latest window end that `watermark` has reached. Baskets before it can no longer change. */
export function horizonAt(spec: WindowSpec, watermark: number): number {
  if (!Number.isFinite(watermark)) return watermark;
  return spec.kind === "all" ? -Infinity : fromEven(spec, lastEvenEnd(spec, watermark));
}

/** The first window end after `time`. */
export function endAfter(spec: TimeWindowSpec, time: number): number {
  return fromEven(spec, lastEvenEnd(spec, time) + spec.step);
}

/** The start of the first window that ends after `time`. A cumulative one has been open for ever. */
export function openSince(spec: TimeWindowSpec, time: number): number {
  if (spec.kind === "cumulative") return -Infinity;
  return fromEven(spec, lastEvenEnd(spec, time) + spec.step - spec.size);
}

/** The earliest time that still matters once every window up to `horizon` is finished. */
export function neededFrom(spec: WindowSpec, horizon: number): number {
  if (horizon === Infinity) return Infinity;
  return spec.kind === "all" ? -Infinity : Math.min(horizon, openSince(spec, horizon));
}

export function windowEndingAt(spec: WindowSpec, end: number): Window | null {
  if (spec.kind === "all") return null;
  return { start: spec.kind === "sliding" ? openSince(spec, end - 1) : null, end };
}

/** Pane 0 is the step that begins at time 0. */
export function paneAt(spec: TimeWindowSpec, time: number): number {
  return Math.floor(toEven(spec, time) / spec.step);
}

/** The most time that a size or a step of this spec can take. */
export function longest({ calendar }: TimeWindowSpec, length: number): number {
  return calendar?.zone === undefined ? length : length + LONGEST_CLOCK_CHANGE;
}

function lastEvenEnd(spec: TimeWindowSpec, time: number): number {
  const phase = spec.kind === "sliding" ? spec.size : 0;
  return Math.floor((toEven(spec, time) - phase) / spec.step) * spec.step + phase;
}

function toEven({ calendar }: TimeWindowSpec, time: number): number {
  return calendar === undefined || !Number.isFinite(time) ? time : evenTimeAt(calendar, time);
}

function fromEven({ calendar }: TimeWindowSpec, time: number): number {
  return calendar === undefined || !Number.isFinite(time) ? time : instantAt(calendar, time);
}
