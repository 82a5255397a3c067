import type { Measure, Miner, Plan } from "./mining.js";

/** The times from `start` up to but not including `end`. A cumulative window has no start. */
export interface Window {
  readonly start: number | null;
  readonly end: number;
}

export interface Itemset {
  /** Item ids, in ascending order. */
  readonly items: readonly string[];
  readonly labels: readonly string[];
  readonly count: number;
  readonly support: number;
}

/** An itemset that is given out by itself, as in a line of JSON. */
export interface FoundItemset extends Itemset {
  readonly window: Window | null;
  /** Only under the `sample` plan. */
  readonly approximate?: boolean;
}

export interface Rule extends Readonly<Record<Measure, number>> {
  readonly antecedent: readonly string[];
  readonly consequent: readonly string[];
  readonly antecedentLabels: readonly string[];
  readonly consequentLabels: readonly string[];
  readonly count: number;
  /** Of Fisher's one-sided test, uncorrected. Only where the rules are tested, bounded or sorted by it. */
  readonly pValue?: number;
}

/** How many rules had their significance tested, and how many of those passed. */
export interface RuleTest {
  readonly tested: number;
  readonly passed: number;
}

export interface Prediction {
  readonly item: string;
  readonly label: string;
  readonly confidence: number;
  readonly lift: number;
  /** Ids on the left of the rule that gave this confidence. */
  readonly because: readonly string[];
}

/** What one window's rules expect beside the `given` items. `basket` is set for the baskets of a file. */
export interface Predicted {
  readonly window: Window | null;
  readonly basket: string | null;
  readonly given: readonly string[];
  readonly predictions: readonly Prediction[];
  /** True when the rules came from the `sample` plan. */
  readonly approximate?: boolean;
}

export interface Change extends Itemset {
  readonly change: "added" | "changed" | "removed";
  /** The count in the window before, or null for an itemset that was added. */
  readonly previousCount: number | null;
}

/** What ran to mine one window. */
export interface MiningSummary {
  readonly plan: Exclude<Plan, "auto">;
  readonly miner: Exclude<Miner, "auto"> | "incremental";
  /** Passes over the baskets. */
  readonly passes: number;
  readonly candidates: number;
  /** Candidates that were not frequent. */
  readonly falsePositives: number;
  /** Why the plan that was asked for gave way to `plan`, or null. */
  readonly fallback: string | null;
}

/** Rows that are made as they are read, so that millions of them stay compact. An array is one too. */
export interface Listing<T> extends Iterable<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

export interface WindowTotals {
  /** Null for `--window all`. */
  readonly window: Window | null;
  readonly baskets: number;
  /** The count that an itemset needed in this window. */
  readonly minCount: number;
  /** The count of the commonest item; known at least when nothing was frequent. */
  readonly highestCount: number | null;
  /** `bySize[k]` itemsets have `k + 1` items. Counting alone can pass 2^53. */
  readonly bySize: readonly bigint[];
  /** True for the `sample` plan, which may miss itemsets. */
  readonly approximate: boolean;
  /** Why this window has no results, or null. */
  readonly failure: string | null;
  readonly summary: MiningSummary;
  /** Only with a significance, and not for a subscriber. */
  readonly ruleTest?: RuleTest;
  /** Only where the rules are counted, and not listed. */
  readonly ruleCount?: number;
  /** Only for a subscriber that asks for `early` results: false while the window is open. */
  readonly final?: boolean;
}

/** One whole window. Itemsets come by count descending, then size, then ids; rules by the chosen measure. */
export interface WindowResult extends WindowTotals {
  readonly itemsets: Listing<Itemset>;
  /** Null when no rules were asked for. */
  readonly rules: Listing<Rule> | null;
  readonly hasPValues?: boolean;
}

export interface TrackedWindow extends WindowResult {
  /** How the itemsets differ from those of the last window that had results. */
  changes(): Change[];
}

export const STAGES = [
  "read",
  "group",
  "propose",
  "count",
  "reconcile",
  "mine",
  "rules",
  "label",
  "publish",
] as const;
export type Stage = (typeof STAGES)[number];

export function listingOf<T>(length: number, make: (index: number) => T): Listing<T> {
  return {
    length,
    at: (index) =>
      index >= length || index < -length ? undefined : make(index < 0 ? index + length : index),
    *[Symbol.iterator](): Iterator<T> {
      for (let index = 0; index < length; index++) yield make(index);
    },
  };
}
