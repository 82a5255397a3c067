import type { Baskets } from "../schemas/data/item-lists.js";
import type { Query } from "./query.js";
import { mineTop, topMinCount } from "./top.js";

const WANTED_ITEMSETS = 200;
/** Itemsets of two items or more, which are what people come for. */
const WANTED_GROUPS = 50;
export const MOST_ITEMSETS = 5000;

/**
 * A threshold for a user who gave none: the highest that shows enough itemsets, and enough with two items or
 * more, raised again if that would show too many. It is 1 only where nothing repeats and there is little to
 * show. It depends only on the itemsets' counts, so the order of baskets, the numbering of items and the
 * miner cannot change it.
 */
export function chooseMinCount(baskets: Baskets, asked: Query): number {
  const query: Query = {
    ...asked,
    // Which itemsets are maximal changes with the threshold. They are among the closed ones, which do not.
    kind: asked.kind === "all" ? "all" : "closed",
    miner: "auto",
    minCount: 2,
    countOnly: false,
    maxItemsets: Infinity,
  };
  const most = Math.min(MOST_ITEMSETS, asked.maxItemsets);
  const groups = { ...query, minSize: Math.max(query.minSize, 2) };
  const forGroups = query.maxSize < 2 ? Infinity : topMinCount(baskets, groups, WANTED_GROUPS);
  // Start at the threshold found for two items or more, which skips the rare items. Go lower only if it shows
  // too few.
  let counts = highestCounts(baskets, query, forGroups, most + 1);
  let wanted = forGroups;
  if (counts.length < WANTED_ITEMSETS && counts.length <= most && forGroups > 2) {
    wanted = topMinCount(baskets, query, WANTED_ITEMSETS);
    counts = highestCounts(baskets, query, wanted, most + 1);
  }
  if (counts.length > most) return counts[most] + 1;
  if (counts.length > 0) return wanted;
  const few = Math.min(WANTED_ITEMSETS, most);
  const filled = baskets.starts.filter((end, index, starts) => end > starts[index - 1]).length;
  return filled <= few && highestCounts(baskets, query, 1, few + 1).length <= few ? 1 : 2;
}

function highestCounts(baskets: Baskets, query: Query, minCount: number, k: number): Float64Array {
  return mineTop(baskets, { ...query, minCount }, k).itemsets.counts;
}
