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
  const kept = itemsetsWhere(all, (index) => {
    const size = sizeAt(all, index);
    const fits = size >= filter.minSize && size <= filter.maxSize;
    return fits && hidden[index] === 0 && holdsAll(all, index, filter.required);
  });
  if (!filter.countOnly && listCount(kept) > filter.maxItemsets) throw tooManyItemsets(filter.maxItemsets);
  const bySize: number[] = [];
  for (let index = 0; index < listCount(kept); index++) {
    const size = sizeAt(kept, index);
    while (bySize.length < size) bySize.push(0);
    bySize[size - 1]++;
  }
  return { itemsets: filter.countOnly ? noItemsets() : kept, bySize: bySize.map(BigInt) };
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
