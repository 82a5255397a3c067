import { type Baskets, listCount } from "../../../schemas/data/item-lists.js";
import type { Counted } from "../../counting/level.js";
import { noItemsets } from "../../counting/lists.js";
import { type RankedBaskets, rankBaskets, rankRarestFirst, unrank } from "../../counting/ranked-baskets.js";
import { filterItemsets, sizeNeeded } from "../../filter-itemsets.js";
import { countItems } from "../../item-counts.js";
import { tooManyItemsets } from "../../limits.js";
import type { Mined, Query } from "../../query.js";
import { mineDepthFirst } from "../search/depth-first.js";
import { Pieces } from "../search/pieces.js";
import { climb } from "./climb.js";
import { basketsWith, withRequired } from "./required.js";

/** The most itemsets held only to be filtered or counted. Past it a depth-first search needs no such list. */
const MOST_UNREPORTED = 2_000_000;

/** Counts pairs of ranks, lazily; `itemOf` gives a rank's item. Apriori and PCY differ only here. */
type PairCounter = (baskets: RankedBaskets, itemOf: Int32Array) => Iterable<Counted>;

/** Answers a whole query level by level. Required items are taken out first and put back at the end. */
export function mineByLevels(
  baskets: Baskets,
  query: Query,
  miner: Mined["miner"],
  countPairs: PairCounter,
): Mined {
  const { minCount } = query;
  const required = [...new Set(query.required)];
  const holders = basketsWith(baskets, required);
  if (listCount(holders) < minCount || required.length > query.maxSize) {
    return { itemsets: noItemsets(), bySize: [], miner, passes: 1, candidates: 0, falsePositives: 0 };
  }

  const itemCounts = countItems(holders);
  for (const item of required) itemCounts[item] = 0;
  const maxSize = sizeNeeded(query) - required.length;
  const ranking = rankRarestFirst(itemCounts, (item) => maxSize > 0 && itemCounts[item] >= minCount);
  const reportsAll = query.kind === "all" && !query.countOnly && query.minSize <= required.length + 1;
  const ranked = rankBaskets(holders, ranking, 2);
  const climbed = climb(
    ranked,
    ranking.itemOf.map((item) => itemCounts[item]),
    countPairs(ranked, ranking.itemOf),
    { minCount, maxSize, maxItemsets: reportsAll ? query.maxItemsets : MOST_UNREPORTED },
  );
  if (climbed === null) {
    if (reportsAll) throw tooManyItemsets(query.maxItemsets);
    return mineDepthFirst(baskets, { ...query, miner: "eclat" }, new Pieces());
  }

  const all = withRequired(unrank(climbed.itemsets, ranking), required, listCount(holders));
  const candidates = itemCounts.filter((count) => count > 0).length + climbed.candidates;
  return {
    ...filterItemsets(all, query),
    miner,
    passes: 1 + climbed.passes,
    candidates,
    falsePositives: candidates - listCount(climbed.itemsets),
  };
}
