import { measuresOf } from "../../mining/rules/measures.js";
import { type ItemLists, listCount, type Rules } from "../../schemas/data/item-lists.js";
import { type Itemset, listingOf, type Rule, type WindowResult } from "../../schemas/data/results.js";
import type { LabelledWindow } from "../label-results.js";
import { withPValues } from "./p-values.js";

/** The window as users see it. Its rows are made as they are read. */
export function toWindowResult({
  totals,
  itemsets,
  rules,
  ids,
  labels,
  hasPValues,
}: LabelledWindow): WindowResult {
  function itemsetAt(index: number): Itemset {
    const count = itemsets.counts[index];
    return {
      items: namesAt(itemsets, index, ids),
      labels: namesAt(itemsets, index, labels),
      count,
      support: count / totals.baskets,
    };
  }

  function ruleAt(from: Rules, index: number): Rule {
    const count = from.counts[index];
    return {
      antecedent: namesAt(from.antecedents, index, ids),
      consequent: namesAt(from.consequents, index, ids),
      antecedentLabels: namesAt(from.antecedents, index, labels),
      consequentLabels: namesAt(from.consequents, index, labels),
      count,
      ...measuresOf(count, from.antecedentCounts[index], from.consequentCounts[index], totals.baskets),
    };
  }

  const result = {
    ...totals,
    itemsets: listingOf(listCount(itemsets), itemsetAt),
    rules: rules && listingOf(rules.counts.length, (index) => ruleAt(rules, index)),
  };
  return hasPValues ? withPValues(result) : result;
}

function namesAt({ starts, items }: ItemLists, index: number, names: readonly string[]): string[] {
  const list: string[] = [];
  for (let at = starts[index]; at < starts[index + 1]; at++) list.push(names[items[at]]);
  return list;
}
