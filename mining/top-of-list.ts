import { type Itemsets, listCount } from "../schemas/data/item-lists.js";
import { itemsetsWhere } from "./counting/lists.js";
import { type Filter, filterItemsets } from "./filter-itemsets.js";
import type { Mined } from "./query.js";
import { sortItemsets } from "./sort-itemsets.js";

// As top.ts, from a list of every frequent itemset in place of the baskets.

const UNBOUNDED = { countOnly: false, maxItemsets: Infinity };

/** The count of the `k`th itemset that passes the filter, or null if there are fewer. */
export function countAtRank(all: Itemsets, filter: Filter, k: number): number | null {
  const { counts } = filterItemsets(all, { ...filter, ...UNBOUNDED }).itemsets;
  return counts.length < k ? null : counts.toSorted()[counts.length - k];
}

export function topOfList(all: Itemsets, filter: Filter, k: number): Pick<Mined, "itemsets" | "bySize"> {
  const sorted = sortItemsets(filterItemsets(all, { ...filter, ...UNBOUNDED }).itemsets);
  const first = listCount(sorted) > k ? itemsetsWhere(sorted, (rank) => rank < k) : sorted;
  return filterItemsets(first, { ...filter, kind: "all" });
}
