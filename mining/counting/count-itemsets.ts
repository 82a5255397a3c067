import { type Baskets, type ItemLists, listCount } from "../../schemas/data/item-lists.js";
import { countItems } from "../item-counts.js";
import { bitCount } from "../miners/bits.js";
import { BasketBlocks } from "./basket-blocks.js";
import { ascendingLists, pickValues, sizeAt } from "./lists.js";
import { PrefixTree } from "./prefix-tree.js";
import { type RankedBaskets, rankBaskets, rankNamed } from "./ranked-baskets.js";

/** How many baskets hold each list. A list comes in any order, and may name items that no basket has. */
export function countItemsets(baskets: Baskets, lists: ItemLists): Float64Array {
  const ranking = rankNamed(countItems(baskets), lists);
  const ranked = ascendingLists(lists, ranking.rankOf);
  return countRanked(rankBaskets(baskets, ranking, 1), ranked).map((count, index) => {
    if (sizeAt(lists, index) === 0) return listCount(baskets);
    return sizeAt(ranked, index) === sizeAt(lists, index) ? count : 0;
  });
}

/** Counts ascending lists of ranks in one pass, testing a prefix once for all the lists that share it. */
export function countRanked(baskets: RankedBaskets, { starts, items }: ItemLists): Float64Array {
  const tree = new PrefixTree();
  const nodes = new Int32Array(starts.length - 1);
  for (let index = 0; index < nodes.length; index++) {
    nodes[index] = tree.insert(items, starts[index], starts[index + 1]);
  }
  const counts = new Float64Array(tree.nodeCount);
  new BasketBlocks(baskets, 1).walk(tree, (node, holders, weight) => {
    counts[node] += weight * bitCount(holders);
  });
  return pickValues(counts, nodes);
}
