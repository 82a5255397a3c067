import { lastValueFrom, map, of } from "rxjs";
import { minCountOf } from "../../mining/threshold.js";
import { finishWindows } from "../../operators/finish-windows.js";
import { toWindowResult } from "../../operators/query/mined-window.js";
import { type ProposedWindow, reconcileCounts } from "../../operators/reconcile-counts.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { exitStatusOf, messageOf } from "../../schemas/errors.js";
import type { Job } from "../job/job.js";
import { AlreadyPublished } from "./ask-workers.js";

/** A window's result, or null if it is published already. What a user could mend fails that window alone. */
export async function settleWindow(job: Job, proposed: ProposedWindow): Promise<WindowResult | null> {
  try {
    return await lastValueFrom(
      of(proposed).pipe(reconcileCounts(job), finishWindows(job), map(toWindowResult)),
    );
  } catch (error) {
    if (error instanceof AlreadyPublished) return null;
    if (exitStatusOf(error) !== 2) throw error;
    return failedWindow(job, proposed, withoutCountAdvice(messageOf(error)));
  }
}

/** A job always lists its itemsets, so `mine`'s advice to count them would not help a subscriber. */
function withoutCountAdvice(message: string): string {
  return message.replace(/, (or )?--output count/, "");
}

function failedWindow(
  { settings }: Job,
  { window, proposals }: ProposedWindow,
  failure: string,
): WindowResult {
  const { threshold, plan } = settings.mining;
  const baskets = proposals.reduce((total, proposal) => total + proposal.baskets, 0);
  const work = { passes: 0, candidates: 0, falsePositives: 0, fallback: null };
  return {
    window,
    baskets,
    minCount: threshold === null ? 1 : minCountOf(threshold, baskets),
    highestCount: null,
    bySize: [],
    approximate: false,
    failure,
    summary: { plan: plan === "auto" ? "son" : plan, miner: proposals[0].miner, ...work },
    itemsets: [],
    rules: settings.rules && [],
  };
}
