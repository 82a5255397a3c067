import { concatMap, defer, filter, type Observable, type OperatorFunction } from "rxjs";
import { endOf, type WindowEvent } from "../../operators/messages.js";
import { proposeCandidates } from "../../operators/propose-candidates.js";
import type { Job } from "../job/job.js";
import { encodeLists } from "../job/lists.js";
import type { HeldWindows } from "./held-windows.js";

/** How many windows a partition may be ahead of the reconciler. */
export const WINDOWS_AHEAD = 16;

/** Tells the reconciler, in order, of each window's proposal and of how far the partition has got. */
export function announce(
  job: Job,
  partition: number,
  held: HeldWindows,
): OperatorFunction<WindowEvent, void> {
  let announcedUpTo = -Infinity;

  function propose(upTo: number): Observable<void> {
    const hasRoom = (): boolean => held.countBefore(upTo) < WINDOWS_AHEAD;
    return defer(() => held.until(hasRoom).then(() => held.shareOf(upTo))).pipe(
      filter((share) => share !== null),
      proposeCandidates(job),
      concatMap(async ({ proposal: { itemsets, ...proposal }, vocabulary }) => {
        const payload = await encodeLists(itemsets, vocabulary, "with labels");
        announcedUpTo = upTo;
        await job.exchange.send({ kind: "PROPOSAL", partition, upTo, proposal, payload });
      }),
    );
  }

  async function reportProgress(upTo: number): Promise<void> {
    if (upTo > announcedUpTo) await job.exchange.send({ kind: "PROGRESS", partition, upTo });
    announcedUpTo = upTo;
  }

  return concatMap((event) =>
    event.kind === "window" ? propose(endOf(event.window)) : reportProgress(event.closedUpTo),
  );
}
