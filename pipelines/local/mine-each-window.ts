import {
  concatMap,
  defer,
  EMPTY,
  filter,
  from,
  map,
  merge,
  mergeMap,
  type Observable,
  type ObservableInput,
  type OperatorFunction,
  of,
  Subject,
} from "rxjs";
import { splitBaskets } from "../../mining/renumber.js";
import { alignProposals } from "../../operators/align-proposals.js";
import { answerRequests } from "../../operators/answer-requests.js";
import type { MiningContext } from "../../operators/context.js";
import { type Holding, holdWindows } from "../../operators/hold-windows.js";
import { type LabelledWindow, labelResults } from "../../operators/label-results.js";
import { type BasketWindow, endOf, type NamedBaskets } from "../../operators/messages.js";
import { mineWindows } from "../../operators/mine-windows.js";
import { proposeCandidates } from "../../operators/propose-candidates.js";
import { type AtStage, ofKind, type Request } from "../../operators/protocol.js";
import { type CountedWindow, reconcileCounts } from "../../operators/reconcile-counts.js";
import { divert } from "../../operators/rx/divert.js";
import { WindowCounter } from "../../operators/state/window-counter.js";
import { listCount } from "../../schemas/data/item-lists.js";

const START = { resume: { offset: 0, watermark: -Infinity }, finishedUpTo: -Infinity, finishedOffset: 0 };

export function mineEachWindow(context: MiningContext): OperatorFunction<BasketWindow, LabelledWindow> {
  return (windows) => defer(() => windows.pipe(concatMap(windowMiner(context))));
}

/** Mines windows in this process, with the operators connected directly. Give it one after the other. */
export function windowMiner(context: MiningContext): (window: BasketWindow) => Observable<LabelledWindow> {
  const { plan } = context.settings.mining;
  const counter = new WindowCounter(context);
  function count(window: BasketWindow): ObservableInput<AtStage<CountedWindow>> {
    if (plan === "son" || plan === "levelwise") return inShards(window, context);
    return window.slide === undefined
      ? counter.count(window)
      : context.inStage("mine", () => counter.count(window));
  }
  return (window) =>
    from(count(window)).pipe(
      mineWindows(context),
      labelResults(context),
      divert(ofKind("failed"), ({ error }) => {
        throw error;
      }),
      filter(ofKind("labelled")),
    );
}

/** As on Kafka, with the baskets dealt out in place of partitions. */
function inShards(
  { window, load }: BasketWindow,
  context: MiningContext,
): Observable<AtStage<CountedWindow>> {
  const spec = context.settings.window;
  const { baskets, vocabulary } = load();
  const hold = (shard: NamedBaskets): Observable<Holding> =>
    of(
      { kind: "window", window, load: () => shard } as const,
      { kind: "progress", closedUpTo: endOf(window), resume: START.resume } as const,
    ).pipe(holdWindows(spec, START, EMPTY));
  const held = splitBaskets(baskets, context.partitions)
    .filter((shard) => listCount(shard) > 0)
    .map((shard) => hold({ baskets: shard, vocabulary }));

  const requests = new Subject<Request>();
  const replies = requests.pipe(
    mergeMap((request) => of(request).pipe(answerRequests(context, held[request.partition]))),
  );
  let rounds = 0;
  return merge(
    ...held.map((holdings, partition) => holdings.pipe(proposeCandidates(context, partition))),
  ).pipe(
    map((announcement) => ({ ...announcement, offset: 0 })),
    alignProposals(spec, held.length, -Infinity),
    // The operators of the library are given windows, and not the settings that made them.
    map((aligned) => (aligned.kind === "aligned" ? { ...aligned, window } : aligned)),
    reconcileCounts(context, replies, () => String(rounds++)),
    divert(ofKind("request"), (request) => requests.next(request)),
  );
}
