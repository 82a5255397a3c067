import { ListBuilder } from "../../schemas/data/item-lists.js";
import type { RuleSettings } from "../../schemas/data/mining.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { sideCounts } from "./p-values.js";
import { type Predict, predictorFor, type Show } from "./predictor.js";

/** A rule with more on its right is never more confident than one with a part of it. */
export function consequentSize({ consequent }: { readonly consequent?: ArrayLike<unknown> }): number {
  return Math.max(1, consequent?.length ?? 1);
}

/** Predicts from a window as it was published, which has names in place of numbers, and measures in place of counts. */
export function predictorOfResult<Shown>(
  { baskets, itemsets, rules }: WindowResult,
  settings: RuleSettings,
  show: Show<Shown>,
): Predict<Shown> {
  const used = [...(rules ?? [])].filter(({ consequent }) => consequent.length <= consequentSize(settings));
  const labelOf = new Map<string, string>();
  for (const { items, labels } of itemsets)
    for (const [at, id] of items.entries()) labelOf.set(id, labels[at]);
  const ids = [...labelOf.keys()].sort();
  const numberOf = new Map(ids.map((id, item) => [id, item]));
  const [antecedents, consequents] = [new ListBuilder(), new ListBuilder()];
  const numbers = (side: readonly string[]): number[] => side.map((id) => numberOf.get(id) as number);
  for (const rule of used) {
    const [leftCount, rightCount] = sideCounts(rule, baskets);
    antecedents.add(numbers(rule.antecedent), leftCount);
    consequents.add(numbers(rule.consequent), rightCount);
  }
  const [left, right] = [antecedents.build(), consequents.build()];
  const counts = Float64Array.from(used, ({ count }) => count);
  return predictorFor(
    {
      baskets,
      rules: {
        antecedents: left,
        consequents: right,
        counts,
        antecedentCounts: left.counts,
        consequentCounts: right.counts,
      },
      ids,
      labels: ids.map((id) => labelOf.get(id) as string),
    },
    show,
  );
}
