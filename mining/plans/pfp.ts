import { type Baskets, type ItemLists, ListBuilder, listCount } from "../../schemas/item-lists.js";
import { collectorFor } from "../miners/collectors/lister.js";
import { FpTree, pathOf } from "../miners/fpgrowth/fp-tree.js";
import { Pieces } from "../miners/search/pieces.js";
import { type Root, rootOf } from "../miners/search/root.js";
import { Search } from "../miners/search/search.js";
import type { Claim, Mined, Query } from "../query.js";

/**
 * Parallel FP-Growth. The frequent items are dealt into groups by rank, which gives each rare and common ones
 * alike. A shard builds an FP-tree of its group's baskets, and mines the itemsets whose rarest item is in the
 * group. Each shard is one piece; with `claim`, this returns one thread's part, for `mergeMined`.
 */
export function minePfpShards(baskets: Baskets, query: Query, shards: number, claim?: Claim): Mined {
  const root = rootOf(baskets, query);
  const { size } = root.header;
  const groups = Math.max(Math.min(shards, size), 1);
  const paths = pathsOf(root);
  const found = collectorFor(query);
  const search = new Search(root, query, found);
  const pieces = new Pieces(claim);
  const tree = new FpTree();
  for (let group = pieces.firstFrom(0); group < groups; group = pieces.firstFrom(group + 1)) {
    if (group === 0) search.reportRoot(root);
    tree.clear(size);
    addGroupBaskets(tree, paths, group, groups, query.kind !== "all");
    for (let item = group; item < size; item += groups) search.explore(tree, item, 0);
  }
  return found.finish("fpgrowth");
}

function pathsOf(root: Root): ItemLists {
  const paths = new ListBuilder();
  const path = new Int32Array(root.header.size);
  for (let basket = 0; basket < listCount(root.baskets); basket++) {
    const length = pathOf(root, basket, path);
    for (let i = 0; i < length; i++) paths.push(path[i]);
    if (length > 0) paths.close();
  }
  return paths.build();
}

/**
 * The group-dependent baskets: each path up to its last item of the group. For closed and maximal itemsets the
 * paths stay `whole`, so that a shard can judge them alone.
 */
function addGroupBaskets(
  tree: FpTree,
  paths: ItemLists,
  group: number,
  groups: number,
  whole: boolean,
): void {
  const { items, offsets } = paths;
  for (let path = 0; path < listCount(paths); path++) {
    const start = offsets[path];
    let end = offsets[path + 1];
    while (end > start && items[end - 1] % groups !== group) end--;
    if (end > start) tree.insert(items, start, whole ? offsets[path + 1] : end, 1);
  }
}
