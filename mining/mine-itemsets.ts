import { type Baskets, type Itemsets, listCount } from "../schemas/data/item-lists.js";
import { tooManyItemsets } from "./limits.js";
import { mineApriori } from "./miners/apriori/apriori.js";
import { minePcy } from "./miners/apriori/pcy.js";
import { addToSize, minedBy } from "./miners/collectors/collector.js";
import { allocateItemsets } from "./miners/collectors/family-writer.js";
import { mineDepthFirst } from "./miners/search/depth-first.js";
import { Pieces } from "./miners/search/pieces.js";
import type { Claim, Mined, Query } from "./query.js";

/** The itemsets that `query` asks for. With `claim`, one thread's part of them, for `mergeMined`. */
export function mineItemsets(baskets: Baskets, query: Query, claim?: Claim): Mined {
  const pieces = new Pieces(claim);
  if (query.miner !== "apriori" && query.miner !== "pcy") return mineDepthFirst(baskets, query, pieces);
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
  if (listed > query.maxItemsets) throw tooManyItemsets(query.maxItemsets);
  const whole = parts.find((part: Mined): boolean => listCount(part.itemsets) === listed);
  const itemsets = whole?.itemsets ?? concatenate(parts, bySize);
  return { itemsets, bySize, miner: parts[0].miner, passes, candidates, falsePositives };
}

function concatenate(parts: readonly Mined[], bySize: readonly bigint[]): Itemsets {
  const all = allocateItemsets(bySize);
  let written = 0;
  for (const { itemsets } of parts) {
    const count = listCount(itemsets);
    const base = all.starts[written];
    all.items.set(itemsets.items.subarray(0, itemsets.starts[count]), base);
    all.counts.set(itemsets.counts.subarray(0, count), written);
    for (let i = 1; i <= count; i++) all.starts[written + i] = base + itemsets.starts[i];
    written += count;
  }
  return all;
}
