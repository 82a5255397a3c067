import type { Baskets } from "../../../schemas/data/item-lists.js";
import { countPairs } from "../../counting/count-pairs.js";
import type { Mined, Query } from "../../query.js";
import { mineByLevels } from "./by-levels.js";

/** Apriori: a pass for each size, which counts only the itemsets whose subsets were all frequent. */
export function mineApriori(baskets: Baskets, query: Query): Mined {
  return mineByLevels(baskets, query, "apriori", (ranked) => countPairs(ranked, query.minCount));
}
