import { type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import { forEachImmediateSubset } from "../counting/immediate-subsets.js";
import { atLeast, concatItemsets, highestOf, sizeAt } from "../counting/lists.js";
import { subsetCount } from "../counting/subset-count.js";
import type { Ask } from "./rounds.js";
import { type Attempt, moreThan, PLAN_BUDGET, tooLongToList } from "./strategy.js";
import { sumAnswers } from "./sum-answers.js";

/** Apriori as map-reduce: in each round the partitions count one size, and the reconciler sums and prunes. */
export async function runLevelwise(
  items: Itemsets,
  minCount: number,
  maxSize: number,
  limit: number,
  ask: Ask,
): Promise<Attempt> {
  let level = atLeast(items, minCount);
  const levels = [level];
  let held = listCount(level);
  let candidates = listCount(items);
  // A frequent itemset of k items needs k frequent subsets of k - 1, so with fewer than that the search is
  // over.
  for (let size = 2; size <= maxSize && listCount(level) >= size; size++) {
    if (held > limit) return tooLongToList(limit);
    const answers = await ask({ kind: "extend", lists: level });
    if (answers.some((answer) => listCount(answer) === 1 && sizeAt(answer, 0) === 0)) {
      return { gaveUp: `a partition has ${moreThan(PLAN_BUDGET)} candidates of ${size} items` };
    }
    const counted = sumAnswers(answers);
    const next = atLeast(counted, minCount);
    candidates += listCount(counted);
    held += listCount(next);
    if (held + subsetCount(mostLossless(level, next), 2, maxSize - size + 1) > limit)
      return tooLongToList(limit);
    levels.push(next);
    level = next;
  }
  return { itemsets: concatItemsets(levels), candidates };
}

/**
 * The most items that can each join one itemset without lowering its count. Any combination of them is
 * frequent too.
 */
function mostLossless(level: Itemsets, next: Itemsets): number {
  const lossless = new Int32Array(listCount(level));
  forEachImmediateSubset(next, level, (superset, subset) => {
    if (next.counts[superset] === level.counts[subset]) lossless[subset]++;
  });
  return highestOf(lossless);
}
