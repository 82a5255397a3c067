import type { WindowResult } from "../../schemas/data/results.js";
import { FORMAT_VERSION, type ResultRecord, type TotalsRecord } from "../../schemas/wire/records.js";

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
  const { window, itemsets, rules } = result;
  let rank = 0;
  for (const itemset of itemsets) yield { ...BLANK, kind: "ITEMSET", window, rank: rank++, itemset };
  rank = 0;
  for (const rule of rules ?? []) yield { ...BLANK, kind: "RULE", window, rank: rank++, rule };
  yield { ...BLANK, kind: "WINDOW", window, previous, totals: totalsOf(result) };
}

export function endRecord(previous: string): ResultRecord {
  return { ...BLANK, kind: "END", previous };
}

export function totalsOf(result: WindowResult): TotalsRecord {
  const { itemsets, rules, baskets, minCount, highestCount, failure, summary } = result;
  const counts = {
    itemsets: itemsets.length,
    bySize: result.bySize.map(Number),
    rules: rules?.length ?? null,
  };
  return { baskets, minCount, highestCount, ...counts, failure, summary };
}
