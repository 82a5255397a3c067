import { type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import type { MiningSettings } from "../../schemas/data/mining.js";
import { BasketflowError } from "../../schemas/errors.js";
import { highestOf } from "../counting/lists.js";
import { minCountOf } from "../threshold.js";
import { gather } from "./gather.js";
import { runLevelwise } from "./levelwise.js";
import type { Ask, PlanOutcome, Proposal } from "./rounds.js";
import { runSon } from "./son.js";
import { PLAN_BUDGET, type Strategy, strategyOf, tooLongToList } from "./strategy.js";
import { askItems } from "./sum-answers.js";

/**
 * Takes one window from its partitions' proposals to its answer. If the plan gives up, the baskets are
 * gathered and mined in one place.
 */
export async function reconcile(
  proposals: readonly Proposal[],
  settings: MiningSettings,
  askPartitions: Ask,
): Promise<PlanOutcome> {
  const { plan, threshold, maxSize, maxItemsets } = settings;
  if (plan === "pfp" || plan === "toivonen" || plan === "sample") {
    throw new BasketflowError(
      "BAD_OPTION",
      `--plan ${plan} runs in one process only: use son, levelwise or single.`,
    );
  }
  const planned = strategyOf(settings);
  // Only some shards were small enough to send their panes, and those have proposed nothing.
  const lacksProposals = planned.plan === "son" && proposals.some(({ declined }) => declined === "panes");
  const strategy: Strategy = lacksProposals ? { ...planned, plan: "levelwise" } : planned;
  const total = proposals.reduce((sum, { baskets }) => sum + baskets, 0);
  const minCount = threshold === null ? 1 : minCountOf(threshold, total);
  const { miner } = proposals.reduce((largest, next) => (next.baskets > largest.baskets ? next : largest));

  let passes = strategy.plan === "son" ? 1 : 0;
  const ask: Ask = (request) => {
    passes++;
    return askPartitions(request);
  };
  let knownItems: Promise<Itemsets> | undefined;
  const items = (): Promise<Itemsets> => (knownItems ??= askItems(ask));

  const gatherSince = async (fallback: string | null): Promise<PlanOutcome> => {
    const baskets = await gather(await items(), minCount, ask);
    return {
      found: { baskets },
      highestCount: highestOf((await items()).counts),
      summary: { plan: "single", miner, passes, candidates: 0, falsePositives: 0, fallback },
    };
  };
  if (strategy.plan === "single") return gatherSince(strategy.fallback);

  const attempt =
    strategy.plan === "son"
      ? await runSon(proposals, minCount, settings, ask)
      : await runLevelwise(await items(), minCount, maxSize, Math.min(maxItemsets, PLAN_BUDGET), ask);
  if ("gaveUp" in attempt) return gatherSince(attempt.gaveUp);
  const { itemsets, candidates } = attempt;
  if (listCount(itemsets) > maxItemsets) return gatherSince(tooLongToList(maxItemsets).gaveUp);

  // When anything is frequent, the commonest item is.
  const highestCount = highestOf((listCount(itemsets) > 0 ? itemsets : await items()).counts);
  return {
    found: { itemsets },
    highestCount,
    summary: {
      plan: strategy.plan,
      miner: strategy.plan === "son" ? miner : "apriori",
      passes,
      candidates,
      falsePositives: candidates - listCount(itemsets),
      fallback: null,
    },
  };
}
