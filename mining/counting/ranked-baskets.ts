import { type Baskets, type ItemLists, type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import { Tally } from "./itemset-table.js";
import { ascendingLists, indicesWhere, sizeAt } from "./lists.js";

/** Some of the items, numbered from the rarest up: a prefix that starts rare rules out most baskets at once. */
export interface Ranking {
  /** -1 for an item that was left out. */
  readonly rankOf: Int32Array;
  readonly itemOf: Int32Array;
}

/** Distinct ascending baskets of ranks below `itemCount`. `counts` says how many baskets each stands for. */
export interface RankedBaskets extends Baskets, Itemsets {}

export function rankRarestFirst(itemCounts: Int32Array, keep: (item: number) => boolean): Ranking {
  const itemOf = indicesWhere(itemCounts.length, keep).sort((a, b) => itemCounts[a] - itemCounts[b] || a - b);
  const rankOf = new Int32Array(itemCounts.length).fill(-1);
  for (let rank = 0; rank < itemOf.length; rank++) rankOf[itemOf[rank]] = rank;
  return { rankOf, itemOf };
}

/** Ranks the items that `lists` name and that occur. */
export function rankNamed(itemCounts: Int32Array, { items }: ItemLists): Ranking {
  const named = new Uint8Array(itemCounts.length);
  for (let at = 0; at < items.length; at++) if (items[at] < named.length) named[items[at]] = 1;
  return rankRarestFirst(itemCounts, (item) => named[item] === 1 && itemCounts[item] > 0);
}

/** Cuts the baskets down to the ranked items, drops those left under `minSize`, and merges equal ones. */
export function rankBaskets(baskets: Baskets, { rankOf, itemOf }: Ranking, minSize: number): RankedBaskets {
  const cut = ascendingLists(baskets, rankOf);
  const distinct = new Tally();
  for (let basket = 0; basket < listCount(cut); basket++) {
    if (sizeAt(cut, basket) >= minSize) distinct.add(cut, basket, 1);
  }
  return { ...distinct.build(), itemCount: itemOf.length };
}

export function unrank(ranked: Itemsets, { itemOf }: Ranking): Itemsets {
  return { ...ascendingLists(ranked, itemOf), counts: ranked.counts };
}
