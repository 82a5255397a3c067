import { type Baskets, type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import { ItemsetTable } from "../counting/itemset-table.js";
import { filterItemsets, sizeNeeded } from "../filter-itemsets.js";
import type { Query } from "../query.js";
import { mineWithin } from "./mine-within.js";
import { countWithBorder } from "./negative-border.js";
import { drawSample, mineWhole, type Planned, planned, type Sampling } from "./sampling.js";
import { moreThan, PLAN_BUDGET } from "./strategy.js";

/** By how many standard deviations each try lowers the sample's threshold. */
const DEVIATIONS = [3, 4, 5, 6];

/**
 * Toivonen's algorithm: mine a sample at a lowered threshold, then count its itemsets and their negative border in
 * all the baskets. If nothing on the border is frequent, nothing beyond it can be, and the answer is exact.
 */
export function mineToivonen(baskets: Baskets, query: Query, sampling: Sampling): Planned {
  const maxSize = sizeNeeded(query);
  let candidates = 0;
  let falsePositives = 0;
  for (const [draw, deviations] of DEVIATIONS.entries()) {
    const sample = drawSample(baskets, query.minCount, sampling, draw, deviations);
    const local = mineWithin(sample.baskets, {
      ...query,
      minCount: sample.minCount,
      minSize: 1,
      maxSize,
      kind: "all",
      required: [],
      maxItemsets: PLAN_BUDGET,
      countOnly: false,
    });
    if (local === null) return mineWhole(baskets, query, `the sample has ${moreThan(PLAN_BUDGET)} itemsets`);
    const counted = countWithBorder(baskets, local.itemsets, query.minCount, maxSize);
    if (counted === null)
      return mineWhole(baskets, query, "the sample's negative border is too large to count");

    candidates += counted.candidates;
    falsePositives += counted.candidates - listCount(counted.frequent);
    if (isWithin(counted.frequent, local.itemsets)) {
      const work = { miner: local.miner, passes: 2 * (draw + 1), candidates, falsePositives };
      return planned({ ...filterItemsets(counted.frequent, query), ...work }, "toivonen", null);
    }
  }
  return mineWhole(baskets, query, `each of ${DEVIATIONS.length} samples missed a frequent itemset`);
}

function isWithin({ starts, items, counts }: Itemsets, sampled: Itemsets): boolean {
  const table = ItemsetTable.of(sampled);
  return counts.every((_, index) => table.find(items, starts[index], starts[index + 1]) >= 0);
}
