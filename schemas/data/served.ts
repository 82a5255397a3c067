// What the HTTP API gives beside the objects of `--output jsonl`. openapi.json explains each field.

import type { Window } from "./results.js";
import type { Timing } from "./time.js";

export interface WindowEntry {
  readonly window: Window | null;
  readonly baskets: number;
  readonly itemsets: number;
  readonly final: boolean;
  readonly failure?: string;
}

export interface About extends Timing {
  readonly title: string;
  readonly hasRules: boolean;
  readonly hasEnded: boolean;
  readonly warnings: readonly string[];
}

export interface ItemEntry {
  readonly item: string;
  readonly label: string;
  readonly count: number | null;
}

export interface CountInWindow {
  readonly window: Window | null;
  readonly count: number | null;
}

/** Of the open windows, the one that will close next is the fullest. With none open, it is the last. */
export function latestOf(windows: readonly WindowEntry[]): WindowEntry | undefined {
  return windows.find(({ final }) => !final) ?? windows.at(-1);
}
