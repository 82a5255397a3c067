import type { Baskets } from "../../schemas/data/item-lists.js";
import { BasketflowError } from "../../schemas/errors.js";
import { mineItemsets } from "../mine-itemsets.js";
import type { Mined, Query } from "../query.js";

/** Mines, or gives null past `query.maxItemsets`: for a plan that has another way to the answer. */
export function mineWithin(baskets: Baskets, query: Query): Mined | null {
  try {
    return mineItemsets(baskets, query);
  } catch (error) {
    if (error instanceof BasketflowError && error.code === "TOO_MANY_RESULTS") return null;
    throw error;
  }
}
