import type { Fraction } from "./fraction.js";

export const KINDS = ["all", "closed", "maximal"] as const;
export type Kind = (typeof KINDS)[number];

export const MINERS = ["auto", "apriori", "pcy", "fpgrowth", "eclat"] as const;
export type Miner = (typeof MINERS)[number];

export const PLANS = ["auto", "son", "levelwise", "pfp", "single", "toivonen", "sample"] as const;
export type Plan = (typeof PLANS)[number];

export const MEASURES = [
  "support",
  "confidence",
  "lift",
  "leverage",
  "conviction",
  "jaccard",
  "cosine",
  "kulczynski",
  "zhang",
] as const;
export type Measure = (typeof MEASURES)[number];

/** What rules may be bounded and sorted by. Only those who ask for `pValue` pay for it. */
export const CRITERIA = [...MEASURES, "pValue"] as const;
export type Criterion = (typeof CRITERIA)[number];

export const CORRECTIONS = ["holm", "bonferroni", "bh", "none"] as const;

export interface Significance {
  readonly level: Fraction;
  readonly correction: (typeof CORRECTIONS)[number];
}

export type Threshold =
  | { readonly kind: "count"; readonly count: number }
  | { readonly kind: "support"; readonly support: Fraction };

/** Validated mining options. A bound that is not set is `Infinity`. */
export interface MiningSettings {
  /** Null leaves the choice to each window's data, or to `top`. */
  readonly threshold: Threshold | null;
  readonly minSize: number;
  readonly maxSize: number;
  readonly kind: Kind;
  readonly top: number;
  /** Ids or labels that every reported itemset holds. */
  readonly with: readonly string[];
  readonly plan: Plan;
  readonly miner: Miner;
  /** Bytes for PCY's buckets. */
  readonly memory: number;
  readonly maxItemsets: number;
  /** Count the itemsets by size, and list none. */
  readonly countOnly: boolean;
  /** Give the itemsets out in any order. */
  readonly unsorted?: boolean;
  readonly seed: number;
  /** The share of baskets that the `toivonen` and `sample` plans draw; null lets them choose. */
  readonly planSample: number | null;
}

export interface MeasureBound {
  readonly measure: Criterion;
  readonly comparison: ">=" | ">" | "<=" | "<";
  readonly value: Fraction;
}

/** Validated rule options. A bound that is not set is `Infinity`. */
export interface RuleSettings {
  readonly minConfidence: Fraction;
  readonly maxConsequent: number;
  /** Ids or labels that make up the whole right side; empty leaves it free. */
  readonly consequent: readonly string[];
  /** Ids or labels that the right side may be made of; empty allows any. */
  readonly anyConsequent: readonly string[];
  readonly where: readonly MeasureBound[];
  readonly sort: Criterion;
  /** Absent where the rules are not tested. */
  readonly significance?: Significance;
  readonly dropRedundant: boolean;
  readonly top: number;
  /** Count the rules, and list none. */
  readonly countOnly?: boolean;
}

export function hasPValues(rules: RuleSettings | null): boolean {
  if (rules === null) return false;
  const criteria = [rules.sort, ...rules.where.map(({ measure }) => measure)];
  return rules.significance !== undefined || criteria.includes("pValue");
}
