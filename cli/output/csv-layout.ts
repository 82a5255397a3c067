import { MEASURES } from "../../schemas/data/mining.js";
import type {
  Change,
  Predicted,
  Prediction,
  Rule,
  WindowResult,
  WindowTotals,
} from "../../schemas/data/results.js";
import { safeCsv } from "../../schemas/data/safe-text.js";
import { csvName, csvWindow } from "../../schemas/lines/csv-fields.js";
import { lineMaker, lineShape } from "../../schemas/lines/itemset-lines.js";
import { createListWriter } from "../../schemas/lines/list-writer.js";
import type { Layout } from "./layout.js";

export const ITEMSET_HEADER = "items,labels,size,count,support";
const RULE_HEADER = `antecedent,consequent,antecedent_labels,consequent_labels,count,${MEASURES.join(",")}`;

type ListField = (names: readonly string[]) => string;
type Context = Pick<Predicted, "window" | "approximate"> & Partial<Pick<WindowTotals, "failure" | "final">>;

function createListField(): ListField {
  const list = createListWriter(csvName, "|");
  return (names: readonly string[]): string => safeCsv(list(names));
}

function ruleFields(rule: Rule, list: ListField): string {
  const sides = [rule.antecedent, rule.consequent, rule.antecedentLabels, rule.consequentLabels].map(list);
  const fields = [...sides, rule.count, ...MEASURES.map((measure) => rule[measure])].join(",");
  return rule.pValue === undefined ? fields : `${fields},${rule.pValue}`;
}

function predictionFields({ item, label, confidence, lift, because }: Prediction, list: ListField): string {
  return `${safeCsv(item)},${safeCsv(label)},${confidence},${lift},${list(because)}`;
}

/** Gives for each window the header, if it is the first, and the fields that end its records. */
export function createCsvFrame(): (
  context: Context,
  columns: string,
) => { header: string | null; end: string } {
  let markedApproximate: boolean | undefined;
  return ({ window, approximate = false, final }, columns) => {
    const isFirst = markedApproximate === undefined;
    markedApproximate ??= approximate;
    const header = `${window === null ? "" : "window_start,window_end,"}${columns}${approximate ? ",approximate" : ""}${final === undefined ? "" : ",final"}`;
    const end = (markedApproximate ? `,${approximate}` : "") + (final === undefined ? "" : `,${final}`);
    return { header: isFirst ? header : null, end };
  };
}

/** One header, then one record a row. The first window settles whether there are window columns. */
export function createCsvLayout(): Layout {
  const frame = createCsvFrame();

  function* records<Row>(
    context: Context,
    columns: string,
    rows: Iterable<Row>,
    fields: (row: Row) => string,
  ): Iterable<string> {
    if ((context.failure ?? null) !== null) return;
    const { header, end } = frame(context, columns);
    if (header !== null) yield header;
    for (const row of rows) yield fields(row) + end;
  }

  return {
    itemsets: (result: WindowResult): Iterable<string> =>
      records(result, ITEMSET_HEADER, result.itemsets, lineMaker(lineShape("csv", result))),

    rules(result: WindowResult): Iterable<string> {
      const [before, list] = [csvWindow(result.window), createListField()];
      const columns = result.hasPValues ? `${RULE_HEADER},pValue` : RULE_HEADER;
      return records(result, columns, result.rules ?? [], (rule) => before + ruleFields(rule, list));
    },

    changes(totals: WindowTotals, changes: Iterable<Change>): Iterable<string> {
      const lineOf = lineMaker(lineShape("csv", totals));
      const fields = (row: Change): string => `${lineOf(row)},${row.change},${row.previousCount ?? ""}`;
      return records(totals, `${ITEMSET_HEADER},change,previous_count`, changes, fields);
    },

    predictions(predicted: Predicted): Iterable<string> {
      const { window, basket, predictions } = predicted;
      const header = `${basket === null ? "" : "basket,"}item,label,confidence,lift,because`;
      const [before, list] = [
        csvWindow(window) + (basket === null ? "" : `${safeCsv(basket)},`),
        createListField(),
      ];
      return records(predicted, header, predictions, (row) => before + predictionFields(row, list));
    },
  };
}
