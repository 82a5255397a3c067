import type { Window } from "../../schemas/data/results.js";

export function windowField(window: Window | null): string {
  return `"window":${window === null ? "null" : `{"start":${window.start},"end":${window.end}}`}`;
}

/** The end of an object, which says so when its results may be incomplete. */
export function closing(approximate: boolean | undefined): string {
  return approximate ? ',"approximate":true}' : "}";
}

/** JSON has no infinity, and null would read as "missing". */
export function jsonNumber(value: number): string {
  if (Number.isFinite(value)) return String(value);
  return Number.isNaN(value) ? "null" : `"${value}"`;
}
