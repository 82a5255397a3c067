import { concatMap, filter, from, type Observable } from "rxjs";
import { windowEndingAt } from "../schemas/data/window-bounds.js";
import type { AlignedWindow } from "./align-proposals.js";
import type { MiningContext } from "./context.js";
import { type EarlyReply, type EarlyRequest, nearestTo, type Seen, type Wanted } from "./early-protocol.js";
import type { Answer, AtStage, Proposal, Request, Round } from "./protocol.js";
import { type CountedWindow, countWindow } from "./reconcile-counts.js";
import { eachWindow } from "./rx/each-window.js";

/** Sends a request to its partition, about the view that the round's peek has set aside there. */
export type AskEarly = (request: EarlyRequest) => Promise<EarlyReply>;

/** The ends of the windows that are open somewhere, and are worth showing. */
export function openEnds(seen: readonly Seen[], finishedUpTo: number): number[] {
  const closedUpTo = Math.max(finishedUpTo, Math.min(...seen.map((one) => one.closedUpTo)));
  const ends = [...new Set(seen.flatMap((one) => one.ends))].filter((end) => end > closedUpTo);
  return nearestTo(
    Math.max(...seen.map(({ presentEnd }) => presentEnd)),
    ends.sort((a, b) => a - b),
  );
}

/** Counts the open windows that end at `ends`, by the same plan as closed ones, in the views that `ask` reaches. */
export function reconcileEarly(
  context: MiningContext,
  ends: readonly number[],
  ask: AskEarly,
  idOf: (round: Round) => string,
): Observable<AtStage<CountedWindow>> {
  const partitions = Array.from({ length: context.partitions }, (_, partition) => partition);
  const askEach = <Reply>(
    some: readonly number[],
    request: Omit<Wanted, "partition"> | Omit<Request, "partition">,
  ): Promise<Reply[]> =>
    Promise.all(some.map((partition) => ask({ ...request, partition }) as Promise<Reply>));

  async function align(upTo: number): Promise<AlignedWindow> {
    const all = await askEach<Proposal>(partitions, { kind: "wanted", upTo });
    const proposals = all.filter(({ baskets }) => baskets > 0);
    const baskets = proposals.reduce((total, proposal) => total + proposal.baskets, 0);
    const window = windowEndingAt(context.settings.window, upTo);
    return { kind: "aligned", window, baskets, proposedBy: all[0].miner, proposals };
  }

  return from(ends).pipe(
    concatMap(align),
    filter(({ baskets }) => baskets > 0),
    eachWindow("aligned", (aligned: AlignedWindow) => {
      const [holders, [{ upTo }]] = [aligned.proposals.map(({ partition }) => partition), aligned.proposals];
      return countWindow(aligned, context, (round) =>
        askEach<Answer>(holders, { kind: "request", upTo, id: idOf(round), ...round }),
      );
    }),
  );
}
