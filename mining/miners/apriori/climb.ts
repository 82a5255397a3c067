import { type Itemsets, listCount } from "../../../schemas/data/item-lists.js";
import { countJoins } from "../../counting/count-joins.js";
import { ItemsetTable } from "../../counting/itemset-table.js";
import { type Counted, familyStarts, Level } from "../../counting/level.js";
import { concatItemsets, occurringItems, sizeAt } from "../../counting/lists.js";
import type { RankedBaskets } from "../../counting/ranked-baskets.js";
import { subsetCount } from "../../counting/subset-count.js";

export interface Bounds {
  readonly minCount: number;
  readonly maxSize: number;
  readonly maxItemsets: number;
}

export interface Climbed {
  readonly itemsets: Itemsets;
  readonly passes: number;
  readonly candidates: number;
}

/**
 * Apriori's loop: from the frequent items, whose counts are given by rank, finds the frequent itemsets of each
 * size from those of the size before; `pairs` is the step to size two. Gives null as soon as there must be
 * more than `maxItemsets`.
 */
export function climb(
  baskets: RankedBaskets,
  itemCounts: Int32Array,
  pairs: Iterable<Counted>,
  { minCount, maxSize, maxItemsets }: Bounds,
): Climbed | null {
  let level = occurringItems(itemCounts);
  const levels = [level];
  let held = listCount(level);
  let passes = 0;
  let candidates = 0;
  for (let size = 2; size <= maxSize && listCount(level) >= size && held <= maxItemsets; size++) {
    const slices: Itemsets[] = [];
    const steps = size === 2 ? pairs : countJoins(baskets, new Level(level), minCount);
    const foresee = foreseer(level, maxSize - size + 1);
    let foreseen = 0;
    for (const step of steps) {
      passes++;
      candidates += step.candidates;
      held += listCount(step.frequent);
      foreseen += foresee(step.frequent);
      if (held + foreseen > maxItemsets) return null;
      slices.push(step.frequent);
    }
    level = concatItemsets(slices);
    levels.push(level);
  }
  return held > maxItemsets ? null : { itemsets: concatItemsets(levels), passes, candidates };
}

/**
 * If several items can each join an itemset without lowering its count, so can any combination of them.
 * Counting those combinations, of up to `room` items, shows that there are too many results long before they
 * fill the memory.
 */
function foreseer(parents: Itemsets, room: number): (children: Itemsets) => number {
  const table = ItemsetTable.of(parents);
  return (children) => {
    const families = familyStarts(children);
    let foreseen = 0;
    for (let family = 0; family < families.length - 1; family++) {
      const eldest = families[family];
      if (families[family + 1] - eldest < 2) continue;
      const start = children.starts[eldest];
      const parent = table.find(children.items, start, start + sizeAt(children, eldest) - 1);
      let lossless = 0;
      for (let child = eldest; child < families[family + 1]; child++) {
        if (children.counts[child] === parents.counts[parent]) lossless++;
      }
      foreseen += subsetCount(lossless, 2, room);
    }
    return foreseen;
  };
}
