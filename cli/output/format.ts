import type { Window } from "../../schemas/data/results.js";
import { safeText } from "../../schemas/data/safe-text.js";
import type { Timing } from "../../schemas/data/time.js";
import { DAY, TimeZone } from "../../schemas/data/time-zone.js";

/** `1,234,567`. Not `Intl`, whose first use loads locale data and slows every start. */
export function formatInteger(value: number | bigint): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 rule`, `2 rules`. */
export function counted(amount: number | bigint, noun: string): string {
  return `${formatInteger(amount)} ${noun}${Number(amount) === 1 ? "" : "s"}`;
}

/** A share as a percentage, with the decimals that `smallest` needs for two significant digits. */
export function formatPercent(share: number, smallest: number = share): string {
  const decimals = smallest > 0 ? Math.max(1, 1 - Math.floor(Math.log10(smallest * 100))) : 1;
  return `${(share * 100).toFixed(Math.min(decimals, 10))}%`;
}

/** A share as a short percentage, for an axis or a heading: `25%`, `0.0283%`. */
export function formatShare(share: number): string {
  return `${Number((share * 100).toPrecision(3))}%`;
}

export function formatMeasure(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "–" : "∞";
  const size = Math.abs(value);
  if (size >= 100) return formatInteger(Math.round(value));
  return size >= 0.1 || size === 0 ? value.toFixed(2) : value.toPrecision(2);
}

/** A double holds nothing smaller. */
export function formatPValue(value: number): string {
  return value === 0 ? "<1e-323" : value < 0.001 ? value.toExponential(1) : value.toPrecision(2);
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 9.95) return `${milliseconds.toFixed(1)} ms`;
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_500) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${seconds % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Names joined by a plus, because a name may hold a comma. */
export function formatNames(labels: readonly string[]): string {
  return safeText(labels.join(" + "));
}

/** A window as people say it: years, days and positions name the last one that is inside. */
export function formatWindow({ start, end }: Window, { clock, timeZone }: Timing): string {
  if (clock === "timestamp") return formatPeriod(start, end, TimeZone.named(timeZone));
  if (clock === "year") return start === null ? `Up to ${end - 1}` : span(`${start}`, "–", `${end - 1}`);
  return `Positions ${span(formatInteger(start ?? 0), "–", formatInteger(end - 1))}`;
}

/** A window in few characters: its years, or else its start, or the end of a cumulative one. */
export function formatWindowTick(window: Window, { clock, timeZone }: Timing): string {
  if (clock === "year") return formatWindow(window, { clock });
  if (clock === "position") return formatInteger(window.start ?? window.end);
  const time = TimeZone.named(timeZone).wallTimeAt(window.start ?? window.end);
  return time % DAY === 0 ? dayOf(time) : `${dayOf(time)} ${timeOf(time)}`;
}

function formatPeriod(from: number | null, to: number, zone: TimeZone): string {
  const [start, end] = [from === null ? null : zone.wallTimeAt(from), zone.wallTimeAt(to)];
  if ((start ?? 0) % DAY === 0 && end % DAY === 0) {
    const last = dayOf(end - DAY);
    return `${start === null ? `Up to ${last}` : span(dayOf(start), " to ", last)} ${zone.name}`;
  }
  if (start === null) return `Before ${dayOf(end)} ${timeOf(end)} ${zone.name}`;
  const endDay = dayOf(end) === dayOf(start) ? "" : `${dayOf(end)} `;
  return `${dayOf(start)} ${timeOf(start)} to ${endDay}${timeOf(end)} ${zone.name}`;
}

function span(first: string, joint: string, last: string): string {
  return first === last ? first : first + joint + last;
}

function dayOf(time: number): string {
  return new Date(time).toISOString().split("T")[0];
}

function timeOf(time: number): string {
  const clockTime = new Date(time).toISOString().split("T")[1];
  return clockTime.replace(/(:00)?\.000Z$|Z$/, "");
}
