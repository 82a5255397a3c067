import type { Window } from "../data/results.js";

/** The fields that a window's records begin with. */
export function csvWindow(window: Window | null): string {
  return window === null ? "" : `${window.start ?? ""},${window.end},`;
}

/** Several names go in one field, joined by `|`. A backslash marks a bar or a backslash that is part of a name. */
export function csvName(name: string): string {
  return name.replace(/[\\|]/g, "\\$&");
}
