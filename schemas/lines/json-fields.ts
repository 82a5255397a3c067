import type { Window, WindowTotals } from "../data/results.js";

export function windowField(window: Window | null): string {
  return `"window":${window === null ? "null" : `{"start":${window.start},"end":${window.end}}`}`;
}

/** The end of an object, which says so when its results may be incomplete, and with --early whether they are final. */
export function closing({
  approximate,
  final,
}: Partial<Pick<WindowTotals, "approximate" | "final">>): string {
  return `${approximate ? ',"approximate":true' : ""}${final === undefined ? "" : `,"final":${final}`}}`;
}

/** JSON has no infinity, and null would read as "missing". */
export function jsonNumber(value: number): string {
  if (Number.isFinite(value)) return String(value);
  return Number.isNaN(value) ? "null" : `"${value}"`;
}
