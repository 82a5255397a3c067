import { type Baskets, type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import { countRanked } from "../counting/count-itemsets.js";
import { countPairs } from "../counting/count-pairs.js";
import { Level } from "../counting/level.js";
import {
  ascendingLists,
  atLeast,
  concatItemsets,
  indicesWhere,
  longestSize,
  occurringItems,
  pickLists,
  sizeAt,
  sortLists,
} from "../counting/lists.js";
import { rankBaskets, rankNamed, unrank } from "../counting/ranked-baskets.js";
import { countItems } from "../item-counts.js";
import { PLAN_BUDGET } from "./strategy.js";

const MOST_JOINS = 4 * PLAN_BUDGET;

export interface BorderCount {
  /** Those of the sample's itemsets and of their border that are frequent in all the baskets. */
  readonly frequent: Itemsets;
  readonly candidates: number;
}

/**
 * Counts a sample's itemsets and their negative border: the itemsets outside them whose subsets are all inside.
 * Together they are every item, every pair of the sample's items, and Apriori's candidates from each larger size.
 * Items and pairs are counted as they occur, with no list. Gives null for a border too large to hold.
 */
export function countWithBorder(
  baskets: Baskets,
  sampled: Itemsets,
  minCount: number,
  maxSize: number,
): BorderCount | null {
  const itemCounts = countItems(baskets);
  const ranking = rankNamed(itemCounts, sampled);
  const inside = ascendingLists(sampled, ranking.rankOf);
  const levels: Itemsets[] = [];
  let candidates = 0;
  for (let size = 2, last = Math.min(longestSize(inside), maxSize - 1); size <= last; size++) {
    const ofSize = indicesWhere(listCount(inside), (index) => sizeAt(inside, index) === size);
    const joins = new Level(sortLists(pickLists(inside, ofSize))).listCandidates(MOST_JOINS);
    if (joins === null) return null;
    candidates += listCount(joins);
    if (candidates > MOST_JOINS) return null;
    levels.push(joins);
  }

  const ranked = rankBaskets(baskets, ranking, 2);
  const larger = concatItemsets(levels);
  const found = [atLeast({ ...larger, counts: countRanked(ranked, larger) }, minCount)];
  let frequentPairs = 0;
  for (const step of maxSize > 1 ? countPairs(ranked, minCount) : []) {
    candidates += step.candidates;
    frequentPairs += listCount(step.frequent);
    if (frequentPairs > MOST_JOINS) return null;
    found.push(step.frequent);
  }
  const items = occurringItems(itemCounts);
  return {
    frequent: concatItemsets([atLeast(items, minCount), unrank(concatItemsets(found), ranking)]),
    candidates: candidates + listCount(items),
  };
}
