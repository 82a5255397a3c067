import type { Listing, Rule, WindowResult } from "../../schemas/data/results.js";
import { listingOf } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { formatInteger } from "../output/format.js";

/** Beyond this a page outgrows the longest string that a browser can read. */
const MOST_ROWS = 3_000_000;

/** Each window's rows, cut to at most `rows` itemsets and as many rules over all the windows. */
export function trimResults(results: readonly WindowResult[], rows: number): WindowResult[] {
  const itemsetCap = fairCap(
    results.map(({ itemsets }) => itemsets.length),
    rows,
  );
  const ruleCap = fairCap(
    results.map(({ rules }) => rules?.length ?? 0),
    rows,
  );
  const kept = results.reduce(
    (sum, { itemsets, rules }) =>
      sum + Math.min(itemsets.length, itemsetCap) + Math.min(rules?.length ?? 0, ruleCap),
    0,
  );
  if (kept > MOST_ROWS) {
    const cure = `give --rows ${MOST_ROWS / 2} or fewer, --kind closed, or a higher threshold`;
    throw new BasketflowError(
      "TOO_MANY_RESULTS",
      `${formatInteger(kept)} rows are too many for a browser: ${cure}`,
    );
  }
  return results.map((result) => ({
    ...result,
    itemsets: firstOf(result.itemsets, itemsetCap),
    rules: result.rules && shortestOf(result.rules, ruleCap),
  }));
}

/** The most rows that one window may keep: small windows stay whole, and the large ones share the rest. */
function fairCap(lengths: number[], rows: number): number {
  let room = rows;
  for (const [served, length] of lengths.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(room / (lengths.length - served));
    if (length > share) return share;
    room -= length;
  }
  return Infinity;
}

function firstOf<Row>(rows: Listing<Row>, cap: number): Listing<Row> {
  return listingOf(Math.min(rows.length, cap), (index) => rows.at(index) as Row);
}

/** By rank alone, the endless long variations on one big group would push out every other rule. */
function shortestOf(rules: Listing<Rule>, cap: number): Listing<Rule> {
  if (rules.length <= cap) return rules;
  const indexesBySize: number[][] = [];
  let index = 0;
  for (const { antecedent, consequent } of rules) {
    const size = antecedent.length + consequent.length;
    indexesBySize[size] ??= [];
    indexesBySize[size].push(index++);
  }
  const kept = Int32Array.from(indexesBySize.flat().slice(0, cap)).sort();
  return listingOf(cap, (at) => rules.at(kept[at]) as Rule);
}
