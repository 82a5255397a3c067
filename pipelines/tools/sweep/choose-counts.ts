import type { NamedBaskets } from "../../../operators/messages.js";
import type { MineOptions } from "../../../schemas/options/types.js";
import { mineBaskets } from "../../local/load-baskets.js";

const STEPS = 8;
const FEWEST_ITEMSETS = 10;
const MOST_ITEMSETS = 100_000;

/**
 * Thresholds that take the answer from a handful of itemsets to as many as anyone would read. Both ends are
 * read off the commonest itemsets, so they suit sparse and dense data alike, and the lowest cannot explode.
 */
export async function chooseCounts(named: NamedBaskets, options: MineOptions): Promise<number[]> {
  const top = Math.min(MOST_ITEMSETS, options.maxItemsets ?? Infinity);
  // Maximal itemsets change with the threshold, but are always among the closed ones.
  const kind = options.kind === "maximal" ? "closed" : options.kind;
  const { itemsets } = await mineBaskets(named, { ...options, kind, minCount: 2, top });
  const lowest = (itemsets.at(top - 1)?.count ?? 1) + 1;
  const handful = itemsets.at(itemsets.length > FEWEST_ITEMSETS * 2 ? FEWEST_ITEMSETS - 1 : 0);
  const highest = Math.max(lowest, handful?.count ?? 0);
  const ratio = (highest / lowest) ** (1 / (STEPS - 1));
  return Array.from({ length: STEPS }, (_, step) => {
    const count = Math.round(lowest * ratio ** step);
    const unit = 10 ** Math.floor(Math.log10(Math.max(1, count - count / ratio)));
    const rounded = Math.ceil(count / unit) * unit;
    return rounded > highest ? Math.max(lowest, rounded - unit) : rounded;
  });
}
