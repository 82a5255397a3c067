import { type Baskets, type Itemsets, listAt, listCount } from "../../schemas/data/item-lists.js";
import { BasketIndex } from "../counting/basket-index.js";
import { countItemsets } from "../counting/count-itemsets.js";
import { atLeast, itemsetsWhere } from "../counting/lists.js";
import { filterItemsets, hiddenBySupersets } from "../filter-itemsets.js";
import type { Query } from "../query.js";
import { mineWithin } from "./mine-within.js";
import { drawSample, mineWhole, type Planned, planned, type Sampling } from "./sampling.js";
import { moreThan, PLAN_BUDGET } from "./strategy.js";

/** Lowering the threshold by this many standard deviations keeps most of the barely frequent itemsets. */
const DEVIATIONS = 1;

/** Mines a sample and counts its itemsets in all the baskets. What it reports is right, but it may miss some. */
export function mineSample(baskets: Baskets, query: Query, sampling: Sampling): Planned {
  const sample = drawSample(baskets, query.minCount, sampling, 0, DEVIATIONS);
  // An itemset that is closed in the sample is closed in all the baskets. That does not hold for maximal
  // ones, so mine the closed ones and check them afterwards.
  const local = mineWithin(sample.baskets, {
    ...query,
    minCount: sample.minCount,
    kind: query.kind === "all" ? "all" : "closed",
    maxItemsets: PLAN_BUDGET,
    countOnly: false,
  });
  if (local === null) return mineWhole(baskets, query, `the sample has ${moreThan(PLAN_BUDGET)} itemsets`);

  const frequent = atLeast(
    { ...local.itemsets, counts: countItemsets(baskets, local.itemsets) },
    query.minCount,
  );
  const verified = query.kind === "maximal" ? maximalIn(baskets, frequent, query.minCount) : frequent;
  const candidates = listCount(local.itemsets);
  const mined = {
    ...filterItemsets(verified, { ...query, kind: "all" }),
    miner: local.miner,
    passes: query.kind === "maximal" ? 3 : 2,
    candidates,
    falsePositives: candidates - listCount(frequent),
  };
  return planned(mined, "sample", null);
}

/** Keeps the itemsets whose baskets hold no other item often enough. */
function maximalIn(baskets: Baskets, frequent: Itemsets, minCount: number): Itemsets {
  const { starts, items } = baskets;
  const hidden = hiddenBySupersets(frequent, "maximal");
  const index = new BasketIndex(baskets);
  const counts = new Int32Array(baskets.itemCount);
  return itemsetsWhere(frequent, (candidate) => {
    if (hidden[candidate] === 1) return false;
    const itemset = listAt(frequent, candidate);
    const holders = index.holdersOf(itemset, itemset.length);
    let frequentItems = 0;
    for (const basket of holders) {
      for (let at = starts[basket]; at < starts[basket + 1]; at++) {
        if (++counts[items[at]] === minCount) frequentItems++;
      }
    }
    for (const basket of holders)
      for (let at = starts[basket]; at < starts[basket + 1]; at++) counts[items[at]] = 0;
    return frequentItems === itemset.length;
  });
}
