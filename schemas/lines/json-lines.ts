import { MEASURES } from "../data/mining.js";
import type { Change, Itemset, Predicted, WindowResult, WindowTotals } from "../data/results.js";
import { safeJson, safeString } from "../data/safe-text.js";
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

  *predictions({ window, basket, predictions, approximate }: Predicted): Iterable<string> {
    const end = `,${windowField(window)}${basket === null ? "" : `,"basket":${safeJson(basket)}`}${closing({ approximate })}`;
    for (const { item, label, confidence, lift, because } of predictions) {
      const causes = because.map(safeString).join(",");
      yield `{"item":${safeString(item)},"label":${safeString(label)},"confidence":${confidence},"lift":${lift},"because":[${causes}]${end}`;
    }
  },
};
