import { type Baskets, type Itemsets, listCount } from "../schemas/data/item-lists.js";
import { tooManyItemsets } from "./limits.js";
import { ArraySink } from "./listing/array-sink.js";
import { forEachItemset } from "./listing/listed.js";
import { mineApriori } from "./miners/apriori/apriori.js";
import { minePcy } from "./miners/apriori/pcy.js";
import { addToSize, type Collector, minedBy } from "./miners/collectors/collector.js";
import { mineDepthFirst } from "./miners/search/depth-first.js";
import { Pieces } from "./miners/search/pieces.js";
import type { Claim, Mined, Query } from "./query.js";

/** The itemsets that `query` asks for. With `claim`, one thread's part of them, for `mergeMined`. A depth-first miner gives them to `found`. */
export function mineItemsets(baskets: Baskets, query: Query, claim?: Claim, found?: Collector): Mined {
  const pieces = new Pieces(claim);
  if (query.miner !== "apriori" && query.miner !== "pcy")
    return mineDepthFirst(baskets, query, pieces, found);
  // Apriori and PCY need all of one size before the next, so threads cannot share them: one does it all.
  if (!pieces.owns(0)) return { ...minedBy(query.miner, []), passes: 0 };
  return query.miner === "apriori" ? mineApriori(baskets, query) : minePcy(baskets, query);
}

/**
 * Joins the threads' parts of one search, at least one. What is closed or maximal in a part is so overall.
 */
export function mergeMined(parts: readonly Mined[], query: Query): Mined {
  const bySize: bigint[] = [];
  let listed = 0;
  let passes = 0;
  let candidates = 0;
  let falsePositives = 0;
  for (const part of parts) {
    for (const [index, count] of part.bySize.entries()) addToSize(bySize, index + 1, count);
    listed += listCount(part.itemsets);
    passes = Math.max(passes, part.passes);
    candidates += part.candidates;
    falsePositives += part.falsePositives;
  }
  const total = bySize.reduce((sum, count) => sum + Number(count), 0);
  if (!query.countOnly && total > query.maxItemsets) throw tooManyItemsets(query.maxItemsets);
  const whole = parts.find((part: Mined): boolean => listCount(part.itemsets) === listed);
  const itemsets = whole?.itemsets ?? concatenate(parts, bySize);
  const families = parts.flatMap((part) => part.families ?? []);
  return { itemsets, families, bySize, miner: parts[0].miner, passes, candidates, falsePositives };
}

function concatenate(parts: readonly Mined[], bySize: readonly bigint[]): Itemsets {
  const all = new ArraySink(bySize);
  for (const { itemsets } of parts) forEachItemset(itemsets, all);
  return all.itemsets;
}
