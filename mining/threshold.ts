import { ceilTimes } from "../schemas/data/fraction.js";
import type { Threshold } from "../schemas/data/mining.js";

/** The count that an itemset needs among `baskets` baskets. Never 0: what does not occur is not frequent. */
export function minCountOf(threshold: Threshold, baskets: number): number {
  return Math.max(1, threshold.kind === "count" ? threshold.count : ceilTimes(threshold.support, baskets));
}
