import type { WindowResult } from "../../schemas/data/results.js";
import { FORMAT_VERSION, type ResultRecord } from "../../schemas/wire/records.js";

const BLANK = {
  version: FORMAT_VERSION,
  window: null,
  rank: 0,
  previous: "",
  itemset: null,
  rule: null,
  totals: null,
};

/** A window's itemsets, its rules, and the record that closes it and points to the window before. */
export function* resultRecords(result: WindowResult, previous: string): Generator<ResultRecord> {
  const { window, itemsets, rules, baskets, minCount, highestCount, failure, summary } = result;
  let rank = 0;
  for (const itemset of itemsets) yield { ...BLANK, kind: "ITEMSET", window, rank: rank++, itemset };
  rank = 0;
  for (const rule of rules ?? []) yield { ...BLANK, kind: "RULE", window, rank: rank++, rule };
  const counts = {
    itemsets: itemsets.length,
    bySize: result.bySize.map(Number),
    rules: rules?.length ?? null,
  };
  const totals = { baskets, minCount, highestCount, ...counts, failure, summary };
  yield { ...BLANK, kind: "WINDOW", window, previous, totals };
}

export function endRecord(previous: string): ResultRecord {
  return { ...BLANK, kind: "END", previous };
}
