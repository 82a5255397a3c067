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
  // An itemset has as many subsets one smaller as it has items, so a shorter level has no successor.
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

/** The most items that extend one itemset at no loss of count. Each combination of them will be frequent too. */
function mostLossless(level: Itemsets, next: Itemsets): number {
  const lossless = new Int32Array(listCount(level));
  forEachImmediateSubset(next, level, (superset, subset) => {
    if (next.counts[superset] === level.counts[subset]) lossless[subset]++;
  });
  return highestOf(lossless);
}
