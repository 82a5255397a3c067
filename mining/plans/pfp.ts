import { type Baskets, listCount } from "../../schemas/data/item-lists.js";
import { collectorFor } from "../miners/collectors/lister.js";
import { FpTree } from "../miners/fpgrowth/fp-tree.js";
import type { PatternBase } from "../miners/fpgrowth/pattern-base.js";
import { Pieces } from "../miners/search/pieces.js";
import { type Root, rootOf } from "../miners/search/root.js";
import { Search } from "../miners/search/search.js";
import type { Claim, Mined, Query } from "../query.js";

/**
 * Parallel FP-Growth. The frequent items are dealt into groups in turn, so that each gets rare and common
 * ones alike. Each group has an FP-tree of its own, from which come the itemsets whose rarest item is in the
 * group. Threads claim whole groups; with `claim`, this returns one thread's part, for `mergeMined`.
 */
export function minePfpGroups(baskets: Baskets, query: Query, mostGroups: number, claim?: Claim): Mined {
  const root = rootOf(baskets, query);
  const { size } = root.header;
  const groups = Math.max(Math.min(mostGroups, size), 1);
  const found = collectorFor(query);
  const search = new Search(root, query, found);
  const pieces = new Pieces(claim);
  const tree = new FpTree();
  for (let group = pieces.firstFrom(0); group < groups; group = pieces.firstFrom(group + 1)) {
    if (group === 0) search.reportRoot(root);
    fileGroupBaskets(root, group, groups, query.kind !== "all", tree.base);
    tree.build(root.header);
    for (let item = group; item < size; item += groups) search.explore(tree, item, 0);
  }
  return found.finish("fpgrowth");
}

/**
 * Adds the baskets that hold an item of the group, each cut off after the rarest such item. For closed and
 * maximal itemsets they stay `whole`, because any other item could show that an itemset is neither.
 */
function fileGroupBaskets(
  root: Root,
  group: number,
  groups: number,
  whole: boolean,
  base: PatternBase,
): void {
  const { header, ranks, baskets } = root;
  const { items, starts } = baskets;
  const count = listCount(baskets);
  base.clear(header, count, 0);
  for (let basket = 0; basket < count; basket++) {
    let rarest = -1;
    for (let at = starts[basket]; at < starts[basket + 1]; at++) {
      const rank = ranks[items[at]];
      if (rank > rarest && rank % groups === group) rarest = rank;
    }
    if (rarest < 0) continue;
    base.addBasket(items, starts[basket], starts[basket + 1], ranks, whole ? header.size : rarest + 1);
  }
}
