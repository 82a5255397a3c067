import { type Baskets, listCount } from "../../schemas/data/item-lists.js";
import type { MiningSettings, Threshold } from "../../schemas/data/mining.js";
import { noItemsets, sizeAt } from "../counting/lists.js";
import { subsetCount } from "../counting/subset-count.js";
import { minCountOf } from "../threshold.js";
import { mineWithin } from "./mine-within.js";
import type { Declined, Proposal } from "./rounds.js";
import { PLAN_BUDGET, strategyOf } from "./strategy.js";

/** At a local count of 1 every subset of every basket is proposed, which only a tiny partition can afford. */
const MOST_SUBSETS = 4096;
const LEAST_BUDGET = 50_000;

/** SON's first phase: the itemsets that are frequent in one partition, at its share of the threshold. */
export function propose(baskets: Baskets, partitions: number, settings: MiningSettings): Proposal {
  const { miner, memory, maxSize } = settings;
  const strategy = strategyOf(settings);
  const size = listCount(baskets);
  const localMinCount = strategy.plan === "son" ? localMinCountOf(strategy.threshold, size, partitions) : 1;
  const nothing = (declined: Declined | null): Proposal => ({
    baskets: size,
    localMinCount,
    itemsets: noItemsets(),
    miner: miner === "auto" ? "eclat" : miner,
    declined,
  });
  if (strategy.plan !== "son") return nothing("plan");
  if (size === 0) return nothing(null);
  if (localMinCount === 1 && partitions > 1 && subsetsIn(baskets, maxSize) > MOST_SUBSETS) {
    return nothing("threshold");
  }
  const mined = mineWithin(baskets, {
    minCount: localMinCount,
    minSize: 1,
    maxSize,
    kind: "all",
    required: [],
    miner,
    memory,
    maxItemsets: proposalBudget(partitions, settings),
    countOnly: false,
  });
  return mined === null
    ? nothing("budget")
    : { ...nothing(null), itemsets: mined.itemsets, miner: mined.miner };
}

/** The most itemsets that one partition proposes. */
export function proposalBudget(partitions: number, { maxItemsets }: MiningSettings): number {
  return Math.min(maxItemsets, Math.max(LEAST_BUDGET, Math.floor(PLAN_BUDGET / partitions)));
}

/**
 * A partition's share of the threshold. Rounding up is safe: an itemset that falls short in every partition
 * falls short overall.
 */
function localMinCountOf(threshold: Threshold, baskets: number, partitions: number): number {
  if (baskets === 0) return 1;
  const minCount = minCountOf(threshold, baskets);
  return threshold.kind === "count" ? Math.ceil(minCount / partitions) : minCount;
}

function subsetsIn(baskets: Baskets, maxSize: number): number {
  let subsets = 0;
  for (let basket = 0; basket < listCount(baskets); basket++) {
    subsets += subsetCount(sizeAt(baskets, basket), 1, maxSize);
  }
  return subsets;
}
