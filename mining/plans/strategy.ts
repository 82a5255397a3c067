import type { Itemsets } from "../../schemas/data/item-lists.js";
import type { MiningSettings, Threshold } from "../../schemas/data/mining.js";

/**
 * The most itemsets that a plan may send or hold. Beyond this it is cheaper to send the baskets themselves.
 */
export const PLAN_BUDGET = 2_000_000;

/** How a window is mined across partitions, as far as the settings alone decide it. */
export type Strategy =
  | { readonly plan: "son" | "levelwise"; readonly threshold: Threshold }
  | { readonly plan: "single"; readonly fallback: string | null };

/** Depends only on the settings, so the workers and the reconciler agree on it without a message. */
export function strategyOf({ plan, threshold, kind, top }: MiningSettings): Strategy {
  if (plan !== "auto" && plan !== "son" && plan !== "levelwise") return { plan: "single", fallback: null };
  const gatherSince = (reason: string): Strategy => ({
    plan: "single",
    fallback: plan === "auto" ? null : reason,
  });
  if (kind !== "all") return gatherSince(`${kind} itemsets are mined directly, from all the baskets at once`);
  if (top !== Infinity) return gatherSince("--top finds its threshold from all the baskets at once");
  if (threshold === null) return gatherSince("the threshold is chosen from all the baskets at once");
  return { plan: plan === "auto" ? "son" : plan, threshold };
}

/** The frequent itemsets that a plan found, or why it gave up, in a user's words. */
export type Attempt =
  { readonly itemsets: Itemsets; readonly candidates: number } | { readonly gaveUp: string };

export function tooLongToList(limit: number): { readonly gaveUp: string } {
  return { gaveUp: `the plan would have to list ${moreThan(limit)} itemsets` };
}

export function moreThan(limit: number): string {
  return `more than ${limit.toLocaleString("en-US")}`;
}
