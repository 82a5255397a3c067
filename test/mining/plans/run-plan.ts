import { mineItemsets } from "../../../mining/mine-itemsets.js";
import { answer } from "../../../mining/plans/answer.js";
import { propose } from "../../../mining/plans/propose.js";
import { reconcile } from "../../../mining/plans/reconcile.js";
import { minCountOf } from "../../../mining/threshold.js";
import { packBaskets, queryWith, unpackItemsets, unpackLists } from "./fixtures.js";

/** Lists cross a transport in any order. */
function reversed(lists) {
  const items = lists.items.slice();
  for (let i = 0; i + 1 < lists.starts.length; i++)
    items.subarray(lists.starts[i], lists.starts[i + 1]).reverse();
  return { ...lists, items };
}

/** Runs one window over partitions of plain baskets, and mines the gathered baskets if that is the outcome. */
export async function runPlan(partitions, settings) {
  const parts = partitions.map(packBaskets);
  const proposals = parts.map((part) => propose(part, parts.length, settings));
  const requests = [];
  const outcome = await reconcile(
    proposals.map((proposal) => ({ ...proposal, itemsets: reversed(proposal.itemsets) })),
    settings,
    async ({ kind, lists }) => {
      requests.push({ kind, lists: unpackLists(lists) });
      const holders = parts.filter((part) => part.starts.length > 1);
      return holders.map((part) => reversed(answer(part, { kind, lists: reversed(lists) })));
    },
  );
  const { threshold, maxSize, kind } = settings;
  const minCount = threshold === null ? 1 : minCountOf(threshold, partitions.flat().length);
  const { found } = outcome;
  const mine = () =>
    found.itemsets ?? mineItemsets(found.baskets, queryWith({ minCount, maxSize, kind })).itemsets;
  const rounds = requests.map((request) => request.kind);
  return { ...outcome, proposals, requests, rounds, minCount, itemsets: () => unpackItemsets(mine()) };
}
