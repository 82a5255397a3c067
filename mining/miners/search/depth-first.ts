import { type Baskets, listCount } from "../../../schemas/data/item-lists.js";
import type { Mined, Query } from "../../query.js";
import type { Collector } from "../collectors/collector.js";
import { collectorFor } from "../collectors/lister.js";
import { chooseMiner, databaseOf } from "./choose-miner.js";
import type { Pieces } from "./pieces.js";
import { rootOf } from "./root.js";
import { Search } from "./search.js";

/** An item in this share of the baskets may head much of the search, so its branch is cut into slices. */
const HEAVY_SHARE = 0.02;
const SLICES = 16;

/** Eclat or FP-Growth, over this thread's pieces: the root, then each top-level item or slice of one. */
export function mineDepthFirst(
  baskets: Baskets,
  query: Query,
  pieces: Pieces,
  found: Collector = collectorFor(query),
): Mined {
  const root = rootOf(baskets, query);
  const miner = chooseMiner(root, query);
  const search = new Search(root, query, found);
  if (pieces.owns(0)) search.reportRoot(root);

  const database = databaseOf(root, miner, query.minCount);
  const heavyCount = HEAVY_SHARE * listCount(root.baskets);
  let piece = 1;
  // Rare items first. The commonest have few items left to combine with, so the last pieces are short and
  // threads end together.
  for (let item = root.header.size - 1; item >= 0; item--) {
    const first = piece;
    const slices = root.header.counts[item] >= heavyCount ? SLICES : 1;
    piece += slices;
    if (pieces.firstFrom(first) >= piece) continue;
    if (slices === 1) search.explore(database, item, 0);
    else search.exploreSlices(database, item, slices, (slice: number): boolean => pieces.owns(first + slice));
  }
  return found.finish(miner);
}
