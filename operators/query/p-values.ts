import { logPValue } from "../../mining/rules/fisher.js";
import { listingOf, type Rule, type WindowResult } from "../../schemas/data/results.js";

/** The baskets that hold each side of a rule, which its measures show exactly. */
export function sideCounts(
  { count, confidence, lift }: Rule,
  baskets: number,
): [left: number, right: number] {
  return [Math.round(count / confidence), Math.round((confidence * baskets) / lift)];
}

/** The window with each rule's `pValue`. It follows from a rule's other measures, and so is never stored. */
export function withPValues<Result extends WindowResult>(result: Result): Result {
  const { rules, baskets } = result;
  if (rules === null) return result;
  function ruleAt(index: number): Rule {
    const rule = rules?.at(index) as Rule;
    return { ...rule, pValue: Math.exp(logPValue(rule.count, ...sideCounts(rule, baskets), baskets)) };
  }
  return { ...result, rules: listingOf(rules.length, ruleAt), hasPValues: true };
}
