import type { Change, Predicted, WindowResult, WindowTotals } from "../../schemas/data/results.js";
import { safeJson } from "../../schemas/data/safe-text.js";
import { closing, windowField } from "../../schemas/lines/json-fields.js";
import { itemsetTotal, type Layout, ruleTotal, tallyChanges } from "./layout.js";

function totalsLine(totals: WindowTotals, extra: string): string {
  const { window, baskets, bySize, failure } = totals;
  const counts = `"baskets":${baskets},"itemsets":${itemsetTotal(totals)},"bySize":[${bySize.join(",")}]`;
  const reason = failure === null ? "" : `,"failure":${safeJson(failure)}`;
  return `{${windowField(window)},${counts}${extra}${reason}${closing(totals)}`;
}

/** One JSON object a window, with its totals. */
export const countLayout: Layout = {
  itemsets: (result: WindowResult): string[] => [totalsLine(result, "")],

  rules(result: WindowResult): string[] {
    const tested = result.ruleTest === undefined ? "" : `,"rulesTested":${result.ruleTest.tested}`;
    return [totalsLine(result, `,"rules":${ruleTotal(result)}${tested}`)];
  },

  changes(totals: WindowTotals, changes: Iterable<Change>): string[] {
    const { added, changed, removed } = tallyChanges(totals.failure === null ? changes : []);
    return [totalsLine(totals, `,"added":${added},"changed":${changed},"removed":${removed}`)];
  },

  predictions({ window, basket, predictions, approximate }: Predicted): string[] {
    const basketField = basket === null ? "" : `,"basket":${safeJson(basket)}`;
    return [
      `{${windowField(window)}${basketField},"predictions":${predictions.length}${closing({ approximate })}`,
    ];
  },
};
