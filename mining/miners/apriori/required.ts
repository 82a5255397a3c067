import { type Baskets, type Itemsets, ListBuilder, listCount } from "../../../schemas/data/item-lists.js";
import { ascendingLists, holdsAll, indicesWhere, pickLists, pushList } from "../../counting/lists.js";

export function basketsWith(baskets: Baskets, required: readonly number[]): Baskets {
  if (required.length === 0) return baskets;
  const holders = indicesWhere(listCount(baskets), (basket) => holdsAll(baskets, basket, required));
  return { ...pickLists(baskets, holders), itemCount: baskets.itemCount };
}

/** The required items alone, which `count` baskets hold, and together with each itemset found beside them. */
export function withRequired(others: Itemsets, required: readonly number[], count: number): Itemsets {
  if (required.length === 0) return others;
  const all = new ListBuilder();
  all.add(required, count);
  for (let index = 0; index < listCount(others); index++) {
    pushList(all, others, index);
    all.add(required, others.counts[index]);
  }
  const built = all.build();
  return { ...ascendingLists(built), counts: built.counts };
}
