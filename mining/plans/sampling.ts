import { type Baskets, listCount } from "../../schemas/data/item-lists.js";
import type { MiningSummary } from "../../schemas/data/results.js";
import { fold, scramble } from "../counting/hash.js";
import { indicesWhere, pickLists } from "../counting/lists.js";
import { mineItemsets } from "../mine-itemsets.js";
import type { Mined, Query } from "../query.js";

export interface Sampling {
  readonly seed: number;
  /** The share of the baskets to draw, above 0 and at most 1; null chooses one from the threshold. */
  readonly share: number | null;
}

export interface Planned {
  readonly mined: Mined;
  readonly summary: MiningSummary;
}

export interface Sample {
  readonly baskets: Baskets;
  /** The threshold scaled to the sample, and lowered. */
  readonly minCount: number;
}

const LEAST_SHARE = 0.1;
/** A chosen share is the least at which four standard deviations are about a third of the scaled threshold. */
const STEADY_COUNT = 128;

/**
 * Draws baskets without replacement; each `draw` of a seed is a fresh sample. The threshold is lowered by
 * `deviations` standard deviations of the count that a barely frequent itemset has in such a sample.
 */
export function drawSample(
  baskets: Baskets,
  minCount: number,
  { seed, share }: Sampling,
  draw: number,
  deviations: number,
): Sample {
  const total = listCount(baskets);
  const size = Math.ceil(total * (share ?? Math.max(LEAST_SHARE, STEADY_COUNT / (STEADY_COUNT + minCount))));
  const stream = scramble(fold(scramble(seed), draw));
  let wanted = size;
  const drawn = indicesWhere(total, (basket) => {
    const chance = (scramble(fold(basket, stream)) >>> 0) / 2 ** 32;
    const taken = chance * (total - basket) < wanted;
    if (taken) wanted--;
    return taken;
  });
  const part = total === 0 ? 1 : size / total;
  const variance = minCount * part * (1 - part) * Math.max(0, 1 - minCount / (total + 1));
  return {
    baskets: { ...pickLists(baskets, drawn), itemCount: baskets.itemCount },
    minCount: Math.max(1, Math.floor(minCount * part - deviations * Math.sqrt(variance))),
  };
}

export function planned(mined: Mined, plan: MiningSummary["plan"], fallback: string | null): Planned {
  const { miner, passes, candidates, falsePositives } = mined;
  return { mined, summary: { plan, miner, passes, candidates, falsePositives, fallback } };
}

/** Gives up on sampling, and mines all the baskets. */
export function mineWhole(baskets: Baskets, query: Query, fallback: string): Planned {
  return planned(mineItemsets(baskets, query), "single", fallback);
}
