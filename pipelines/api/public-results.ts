import type { Change, Itemset, Rule, WindowResult, WindowTotals } from "../../schemas/data/results.js";

/** One whole window. Itemsets come by count descending, then size, then ids; rules by the chosen measure. */
export interface ItemsetWindow extends Omit<WindowTotals, "bySize"> {
  readonly itemsets: Itemset[];
  /** Null unless `minConfidence` is given. */
  readonly rules: Rule[] | null;
  /** `bySize[k]` itemsets have `k + 1` items. */
  readonly bySize: number[];
  /** Present only where `countOnly` has counted past 2^53, so that `bySize` is rounded. */
  readonly exactBySize?: readonly bigint[];
  /** With the option `changes`: how the itemsets differ from those of the window before. */
  changes?(): Change[];
}

export interface RuleWindow extends ItemsetWindow {
  readonly rules: Rule[];
}

export interface WindowUpdate extends ItemsetWindow {
  /** How the itemsets differ from those of the last window that had results. */
  changes(): Change[];
}

/** Plain arrays and numbers, in place of the compact forms that the stages pass on. */
export function toPublic({ itemsets, rules, hasPValues, ...totals }: WindowResult): ItemsetWindow {
  const bySize = totals.bySize.map(Number);
  const exact = bySize.every(Number.isSafeInteger) ? {} : { exactBySize: totals.bySize };
  return { ...totals, bySize, ...exact, itemsets: [...itemsets], rules: rules && [...rules] };
}
