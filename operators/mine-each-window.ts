import { concatMap, from, map, type Observable, type OperatorFunction, of, toArray } from "rxjs";
import type { Ask } from "../mining/plans/rounds.js";
import { splitBaskets } from "../mining/renumber.js";
import { listCount } from "../schemas/data/item-lists.js";
import { type MiningContext, timed } from "./context.js";
import { type CountedWindow, finishWindows } from "./finish-windows.js";
import type { BasketWindow } from "./messages.js";
import { proposeCandidates } from "./propose-candidates.js";
import type { MinedWindow } from "./query/mined-window.js";
import { reconcileCounts } from "./reconcile-counts.js";

/** Mines each window in this process, one after the other, with the stages connected directly. */
export function mineEachWindow(context: MiningContext): OperatorFunction<BasketWindow, MinedWindow> {
  const { plan } = context.settings.mining;
  const count = plan === "son" || plan === "levelwise" ? acrossPartitions : inOnePlace;
  return concatMap((window) => count(window, context).pipe(finishWindows(context)));
}

function inOnePlace({ window, load }: BasketWindow): Observable<CountedWindow> {
  const { baskets, vocabulary } = load();
  const found = { baskets };
  return of({ window, baskets: listCount(baskets), vocabulary, found, highestCount: null, summary: null });
}

function acrossPartitions({ window, load }: BasketWindow, context: MiningContext): Observable<CountedWindow> {
  const { baskets, vocabulary } = load();
  const shares = splitBaskets(baskets, context.partitions).filter((share) => listCount(share) > 0);
  const ask: Ask = (request) =>
    timed(context, "count", () =>
      Promise.all(shares.map((share) => context.compute.run("answer", share, request))),
    );
  return from(shares).pipe(
    map((share) => ({ baskets: share, vocabulary })),
    proposeCandidates(context),
    map(({ proposal }) => proposal),
    toArray(),
    map((proposals) => ({ window, proposals, vocabulary, ask })),
    reconcileCounts(context),
  );
}
