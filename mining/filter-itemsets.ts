import { type Itemsets, listCount } from "../schemas/data/item-lists.js";
import type { Kind } from "../schemas/data/mining.js";
import { forEachImmediateSubset } from "./counting/immediate-subsets.js";
import { holdsAll, itemsetsWhere, noItemsets, sizeAt } from "./counting/lists.js";
import { tooManyItemsets } from "./limits.js";
import type { Mined, Query } from "./query.js";

export type Filter = Pick<Query, "kind" | "minSize" | "maxSize" | "required" | "countOnly" | "maxItemsets">;

/** The size up to which a list must be complete: whether an itemset is closed or maximal shows one size up. */
export function sizeNeeded({ kind, maxSize }: Filter): number {
  return kind === "all" ? maxSize : maxSize + 1;
}

/** Answers a query from every frequent itemset of up to `sizeNeeded(filter)` items. */
export function filterItemsets(all: Itemsets, filter: Filter): Pick<Mined, "itemsets" | "bySize"> {
  const hidden = hiddenBySupersets(all, filter.kind);
  const { minSize, maxSize, required, countOnly, maxItemsets } = filter;
  const bySize: number[] = [];
  let kept = 0;
  for (let index = 0; index < hidden.length; index++) {
    const size = sizeAt(all, index);
    if (size < minSize || size > maxSize || (required.length > 0 && !holdsAll(all, index, required)))
      hidden[index] = 1;
    if (hidden[index] === 1) continue;
    while (bySize.length < size) bySize.push(0);
    bySize[size - 1]++;
    kept++;
  }
  if (!countOnly && kept > maxItemsets) throw tooManyItemsets(maxItemsets);
  const itemsets = countOnly ? noItemsets() : itemsetsWhere(all, (index) => hidden[index] === 0);
  return { itemsets, bySize: bySize.map(BigInt) };
}

/** Marks the itemsets that are not of the kind, going by the listed itemsets that have one item more. */
export function hiddenBySupersets(all: Itemsets, kind: Kind): Uint8Array {
  const hidden = new Uint8Array(listCount(all));
  if (kind === "all") return hidden;
  forEachImmediateSubset(all, all, (superset, subset) => {
    if (kind === "maximal" || all.counts[subset] === all.counts[superset]) hidden[subset] = 1;
  });
  return hidden;
}
