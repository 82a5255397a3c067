import { MEASURES } from "../../schemas/data/mining.js";
import type {
  Change,
  Itemset,
  Predicted,
  Prediction,
  Rule,
  WindowResult,
  WindowTotals,
} from "../../schemas/data/results.js";
import { safeCsv } from "../../schemas/data/safe-text.js";
import { createListWriter } from "../../schemas/lines/list-writer.js";
import type { Layout } from "./layout.js";

const ITEMSET_HEADER = "items,labels,size,count,support";
const RULE_HEADER = `antecedent,consequent,antecedent_labels,consequent_labels,count,${MEASURES.join(",")}`;

type ListField = (names: readonly string[]) => string;
type Context = Pick<Predicted, "window" | "approximate"> & Partial<Pick<WindowTotals, "failure" | "final">>;

/** Several names in one field, joined by `|`. A backslash marks a bar or a backslash that is part of a name. */
function createListField(): ListField {
  const list = createListWriter((name: string): string => name.replace(/[\\|]/g, "\\$&"), "|");
  return (names: readonly string[]): string => safeCsv(list(names));
}

function itemsetFields({ items, labels, count, support }: Itemset, list: ListField): string {
  return `${list(items)},${list(labels)},${items.length},${count},${support}`;
}

function changeFields(row: Change, list: ListField): string {
  return `${itemsetFields(row, list)},${row.change},${row.previousCount ?? ""}`;
}

function ruleFields(rule: Rule, list: ListField): string {
  const sides = [rule.antecedent, rule.consequent, rule.antecedentLabels, rule.consequentLabels].map(list);
  return [...sides, rule.count, ...MEASURES.map((measure) => rule[measure])].join(",");
}

function predictionFields({ item, label, confidence, lift, because }: Prediction, list: ListField): string {
  return `${safeCsv(item)},${safeCsv(label)},${confidence},${lift},${list(because)}`;
}

/** One header, then one record a row. The first window settles whether there are window columns. */
export function createCsvLayout(): Layout {
  let markedApproximate: boolean | undefined;

  function* records<Row>(
    { window, approximate = false, failure = null, final }: Context,
    header: string,
    rows: Iterable<Row>,
    fields: (row: Row, list: ListField) => string,
  ): Iterable<string> {
    if (failure !== null) return;
    if (markedApproximate === undefined) {
      markedApproximate = approximate;
      yield `${window === null ? "" : "window_start,window_end,"}${header}${approximate ? ",approximate" : ""}${final === undefined ? "" : ",final"}`;
    }
    const before = window === null ? "" : `${window.start ?? ""},${window.end},`;
    const after = (markedApproximate ? `,${approximate}` : "") + (final === undefined ? "" : `,${final}`);
    const list = createListField();
    for (const row of rows) yield before + fields(row, list) + after;
  }

  return {
    itemsets: (result: WindowResult): Iterable<string> =>
      records(result, ITEMSET_HEADER, result.itemsets, itemsetFields),

    rules: (result: WindowResult): Iterable<string> =>
      records(result, RULE_HEADER, result.rules ?? [], ruleFields),

    changes: (totals: WindowTotals, changes: Iterable<Change>): Iterable<string> =>
      records(totals, `${ITEMSET_HEADER},change,previous_count`, changes, changeFields),

    predictions(predicted: Predicted): Iterable<string> {
      const { basket, predictions } = predicted;
      const header = `${basket === null ? "" : "basket,"}item,label,confidence,lift,because`;
      const before = basket === null ? "" : `${safeCsv(basket)},`;
      return records(predicted, header, predictions, (row, list) => before + predictionFields(row, list));
    },
  };
}
