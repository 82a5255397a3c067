import { MEASURES } from "../data/mining.js";
import type { Change, Itemset, Predicted, Prediction, WindowResult, WindowTotals } from "../data/results.js";
import { safeJson } from "../data/safe-text.js";
import { closing, jsonNumber, windowField } from "./json-fields.js";
import { createListWriter } from "./list-writer.js";

/** Writes an itemset's object up to, but without, its closing brace. */
function createItemsetWriter({ window }: WindowTotals): (itemset: Itemset) => string {
  const list = createListWriter(safeJson, ",");
  const opening = `{${windowField(window)},"items":[`;
  return ({ items, labels, count, support }: Itemset): string =>
    `${opening}${list(items)}],"labels":[${list(labels)}],"count":${count},"support":${support}`;
}

/** One JSON object a row. Lines are joined by hand, which is several times faster than `JSON.stringify`. */
export const jsonLines = {
  *itemsets(result: WindowResult): Iterable<string> {
    if (result.failure !== null) return;
    const write = createItemsetWriter(result);
    const end = closing(result);
    for (const itemset of result.itemsets) yield write(itemset) + end;
  },

  *rules({ window, rules, failure, ...marks }: WindowResult): Iterable<string> {
    if (failure !== null || rules === null) return;
    const list = createListWriter(safeJson, ",");
    const opening = `{${windowField(window)},"antecedent":[`;
    const end = closing(marks);
    for (const rule of rules) {
      let line = `${opening}${list(rule.antecedent)}],"consequent":[${list(rule.consequent)}],"count":${rule.count}`;
      for (const measure of MEASURES) line += `,"${measure}":${jsonNumber(rule[measure])}`;
      line += `,"antecedentLabels":[${list(rule.antecedentLabels)}]`;
      yield `${line},"consequentLabels":[${list(rule.consequentLabels)}]${end}`;
    }
  },

  *changes(totals: WindowTotals, changes: Iterable<Change>): Iterable<string> {
    if (totals.failure !== null) return;
    const write = createItemsetWriter(totals);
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
