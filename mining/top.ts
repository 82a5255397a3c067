import type { Baskets } from "../schemas/data/item-lists.js";
import { countItems } from "./item-counts.js";
import { Best } from "./miners/collectors/best.js";
import { chooseMiner, type DepthFirstMiner, databaseOf } from "./miners/search/choose-miner.js";
import { rootOf } from "./miners/search/root.js";
import { Search } from "./miners/search/search.js";
import type { Mined, Query } from "./query.js";

/**
 * The first `k` (at least 1) of the itemsets that `query` asks for, in result order: by count descending, then
 * size, then items. Maximal itemsets are those at `query.minCount`. The threshold rises during the search,
 * which a level-wise miner cannot use, so `apriori` and `pcy` are taken as `auto`.
 */
export function mineTop(baskets: Baskets, query: Query, k: number): Mined {
  const { best, miner } = searchBest(baskets, query, k, true);
  return best.finish(miner);
}

/**
 * The highest threshold that leaves `mineTop`'s answer as it is: the count of its `k`th itemset. It stays at
 * `query.minCount` if there are fewer, and for maximal itemsets, since at another threshold others are maximal.
 */
export function topMinCount(baskets: Baskets, query: Query, k: number): number {
  if (query.kind === "maximal") return query.minCount;
  return searchBest(baskets, { ...query, countOnly: true }, k, false).best.floor;
}

function searchBest(
  baskets: Baskets,
  asked: Query,
  k: number,
  mindsTies: boolean,
): { best: Best; miner: DepthFirstMiner } {
  const query = { ...asked, minCount: Math.max(asked.minCount, floorFromItems(baskets, asked, k)) };
  const root = rootOf(baskets, query);
  const miner = chooseMiner(root, query);
  const database = databaseOf(root, miner, query.minCount);
  const best = new Best(query, k);
  const search = new Search(root, query, best);
  search.reportRoot(root);
  // Search the commonest items first: they fill the top early, and its lowest count then prunes the rest.
  const { size, names, counts } = root.header;
  for (let item = 0; item < size; item++)
    if (!best.shutsOut(names[item], counts[item], mindsTies)) search.explore(database, item, 0);
  return { best, miner };
}

/**
 * If single items are results, no itemset in the top is rarer than the `k`th commonest item. That prunes from
 * the start.
 */
function floorFromItems(baskets: Baskets, query: Query, k: number): number {
  if (query.kind !== "all" || query.minSize > 1 || query.required.length > 0 || k > baskets.itemCount)
    return 1;
  return Math.max(countItems(baskets).sort()[baskets.itemCount - k], 1);
}
