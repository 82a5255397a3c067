import { MEASURES } from "../data/mining.js";
import type { Change, Predicted, Prediction, WindowResult, WindowTotals } from "../data/results.js";
import { safeJson } from "../data/safe-text.js";
import { lineMaker, lineShape } from "./itemset-lines.js";
import { closing, jsonNumber, windowField } from "./json-fields.js";
import { createListWriter } from "./list-writer.js";

/** One JSON object a row. Lines are joined by hand, which is several times faster than `JSON.stringify`. */
export const jsonLines = {
  *itemsets(result: WindowResult): Iterable<string> {
    if (result.failure !== null) return;
    const lineOf = lineMaker(lineShape("jsonl", result));
    for (const itemset of result.itemsets) yield lineOf(itemset);
  },

  *rules({ window, rules, failure, ...marks }: WindowResult): Iterable<string> {
    if (failure !== null || rules === null) return;
    const list = createListWriter(safeJson, ",");
    const opening = `{${windowField(window)},"antecedent":[`;
    const end = closing(marks);
    for (const rule of rules) {
      let line = `${opening}${list(rule.antecedent)}],"consequent":[${list(rule.consequent)}],"count":${rule.count}`;
      for (const measure of MEASURES) line += `,"${measure}":${jsonNumber(rule[measure])}`;
      if (rule.pValue !== undefined) line += `,"pValue":${rule.pValue}`;
      line += `,"antecedentLabels":[${list(rule.antecedentLabels)}]`;
      yield `${line},"consequentLabels":[${list(rule.consequentLabels)}]${end}`;
    }
  },

  *changes(totals: WindowTotals, changes: Iterable<Change>): Iterable<string> {
    if (totals.failure !== null) return;
    const write = lineMaker(lineShape("jsonl", totals, ""));
    const end = closing(totals);
    for (const row of changes) {
      yield `${write(row)},"change":"${row.change}","previousCount":${row.previousCount}${end}`;
    }
  },

  *predictions(predicted: Predicted): Iterable<string> {
    for (const prediction of predicted.predictions)
      yield predictionLine(prediction, predicted, predicted.basket);
  },
};

export function predictionLine(
  { item, label, confidence, lift, because }: Prediction,
  { window, approximate }: Pick<Predicted, "window" | "approximate">,
  basket: Predicted["basket"],
): string {
  return safeJson({
    item,
    label,
    confidence,
    lift,
    because,
    window,
    basket: basket ?? undefined,
    approximate: approximate || undefined,
  });
}
