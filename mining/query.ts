import type { Itemsets } from "../schemas/data/item-lists.js";
import type { Kind, Miner } from "../schemas/data/mining.js";
import type { FamilyLog } from "./listing/listed.js";

/** What to mine from one set of baskets. A bound that is not set is `Infinity`. */
export interface Query {
  readonly minCount: number;
  /** Sizes only filter: closed and maximal are judged against itemsets of any size. */
  readonly minSize: number;
  readonly maxSize: number;
  readonly kind: Kind;
  /** Items that every reported itemset holds. */
  readonly required: readonly number[];
  readonly miner: Miner;
  readonly memory: number;
  /** Holding more itemsets than this throws TOO_MANY_RESULTS. */
  readonly maxItemsets: number;
  readonly countOnly: boolean;
}

export interface Mined {
  /** In no particular order; empty when only counting. */
  readonly itemsets: Itemsets;
  /** More itemsets, from a `FamilyLogger`. */
  readonly families?: readonly FamilyLog[];
  /** `bySize[k]` itemsets have `k + 1` items; it has no trailing zeros. */
  readonly bySize: readonly bigint[];
  readonly miner: Exclude<Miner, "auto">;
  readonly passes: number;
  readonly candidates: number;
  readonly falsePositives: number;
}

/**
 * Hands out the numbers 0, 1, 2, ... once each among the threads that share one search. A miner cuts its
 * search into numbered pieces, the same on every thread, and claims until a number is past the last.
 */
export type Claim = () => number;
