import type { Baskets, ItemLists, Itemsets } from "../../schemas/data/item-lists.js";
import type { MiningSummary } from "../../schemas/data/results.js";

/** Why a partition proposed no itemsets: the plan needs none, they would explode, or it sent its new baskets. */
export type Declined = "plan" | "threshold" | "budget" | "panes";

/** What a partition says, unasked, when a window closes. */
export interface Proposal {
  readonly baskets: number;
  /** Every itemset that is not proposed has a lower count than this in the partition. */
  readonly localMinCount: number;
  readonly itemsets: Itemsets;
  readonly miner: MiningSummary["miner"];
  readonly declined: Declined | null;
}

/**
 * What the reconciler asks of every partition, and what `Itemsets` holds in reply:
 * - `items`: no lists. Each item that occurs, with its count.
 * - `count`: candidates. Only `counts`, one for each, in the same order.
 * - `extend`: the frequent itemsets of one size. Those one larger that occur and whose subsets are all given;
 *   or, when they are too many to send, one list with no items.
 * - `gather`: one list of items. The baskets cut down to them, equal ones merged, with their multiplicity.
 *
 * Each side of a transport numbers items its own way, so a list arrives in any order, and a request may
 * name items at or past the partition's `itemCount`, which it does not hold.
 */
export interface Request {
  readonly kind: "items" | "count" | "extend" | "gather";
  readonly lists: ItemLists;
}

/** One round: resolves to the answers of the partitions that hold a basket, in any fixed order. */
export type Ask = (request: Request) => Promise<Itemsets[]>;

export interface PlanOutcome {
  /** Either every frequent itemset up to `maxSize`, or gathered baskets for the reconciler to mine. */
  readonly found: { readonly itemsets: Itemsets } | { readonly baskets: Baskets };
  readonly highestCount: number | null;
  readonly summary: MiningSummary;
}
