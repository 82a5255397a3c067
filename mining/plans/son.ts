import { type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import type { MiningSettings } from "../../schemas/data/mining.js";
import { Tally } from "../counting/itemset-table.js";
import { ascendingLists, atLeast, indicesWhere, pickLists } from "../counting/lists.js";
import { proposalBudget } from "./propose.js";
import type { Ask, Proposal } from "./rounds.js";
import { type Attempt, moreThan } from "./strategy.js";

/** SON's second phase: whatever is frequent overall was frequent in some partition, so count their union. */
export async function runSon(
  proposals: readonly Proposal[],
  minCount: number,
  settings: MiningSettings,
  ask: Ask,
): Promise<Attempt> {
  const holders = proposals.filter(({ baskets }) => baskets > 0);
  if (holders.some(({ declined }) => declined === "threshold")) {
    return {
      gaveUp: "a partition's share of the threshold is 1, so SON would propose every subset of its baskets",
    };
  }
  if (holders.some(({ declined }) => declined !== null)) {
    const budget = proposalBudget(proposals.length, settings);
    return { gaveUp: `a partition would propose ${moreThan(budget)} itemsets` };
  }

  const slack = holders.reduce((sum, { localMinCount }) => sum + localMinCount - 1, 0);
  if (slack >= minCount) {
    throw new Error(
      `SON is incomplete: an itemset that nobody proposed may have ${slack} of ${minCount} baskets.`,
    );
  }

  const { union, unseen } = unite(holders, slack);
  const { counts } = union;
  const open = indicesWhere(counts.length, (i) => unseen[i] > 0 && counts[i] + unseen[i] >= minCount);
  if (open.length > 0) {
    const answers = await ask({ kind: "count", lists: pickLists(union, open) });
    for (const index of open) counts[index] = 0;
    for (const answer of answers) for (let i = 0; i < open.length; i++) counts[open[i]] += answer.counts[i];
  }
  return { itemsets: atLeast(union, minCount), candidates: counts.length };
}

/** All proposals with the sum of their local counts, and the most that the silent partitions could add to each. */
function unite(proposals: readonly Proposal[], slack: number): { union: Itemsets; unseen: Float64Array } {
  const union = new Tally();
  const unseen = new Float64Array(proposals.reduce((sum, { itemsets }) => sum + listCount(itemsets), 0));
  unseen.fill(slack);
  for (const { itemsets, localMinCount } of proposals) {
    const lists = ascendingLists(itemsets);
    for (let index = 0; index < listCount(lists); index++) {
      unseen[union.add(lists, index, itemsets.counts[index])] -= localMinCount - 1;
    }
  }
  return { union: union.build(), unseen };
}
