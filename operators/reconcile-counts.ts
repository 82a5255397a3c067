import { Observable, type OperatorFunction } from "rxjs";
import { reconcile } from "../mining/plans/reconcile.js";
import type { Ask, PlanOutcome } from "../mining/plans/rounds.js";
import { ListBuilder } from "../schemas/data/item-lists.js";
import type { MiningSummary } from "../schemas/data/results.js";
import { StringVocabulary, type Vocabulary } from "../schemas/data/vocabulary.js";
import type { AlignedWindow } from "./align-proposals.js";
import type { MiningContext } from "./context.js";
import { endOf } from "./messages.js";
import type { Answer, AtStage, Reply, Request, Round, WindowHead } from "./protocol.js";
import { eachWindow, headOf } from "./rx/each-window.js";
import { JointVocabulary } from "./state/joint-vocabulary.js";
import { PaneFollower } from "./state/pane-follower.js";

/** A whole window in one place: its baskets, or every frequent itemset in it. */
export interface CountedWindow extends WindowHead, Omit<PlanOutcome, "summary"> {
  readonly kind: "counted";
  readonly vocabulary: Vocabulary;
  /** In place of the itemsets, where these numbers are all that is wanted. */
  readonly bySize?: readonly bigint[];
  /** What ran across partitions, or null if the window was never split. */
  readonly summary: MiningSummary | null;
}

type AskOne = (request: Request) => Promise<Answer>;
type AskAll = (round: Round) => Promise<Answer[]>;

const ALL_PANES: Round = {
  question: "panes",
  lists: new ListBuilder().build(),
  vocabulary: new StringVocabulary(),
};

class AlreadyPublished extends Error {}

/**
 * SON's second pass, or the rounds of another exact plan. It emits the requests that a window needs, takes
 * their `replies`, and then emits the window. `idOf` must give different rounds different ids.
 */
export function reconcileCounts(
  context: MiningContext,
  replies: Observable<Reply>,
  idOf: (round: Round) => string,
): OperatorFunction<AtStage<AlignedWindow>, AtStage<CountedWindow> | Request> {
  return (windows) =>
    new Observable((subscriber) => {
      const awaited = new Map<string, { readonly upTo: number; settle(reply: Reply): void }>();
      const askOne: AskOne = (request) =>
        new Promise((resolve, reject) => {
          const settle = (reply: Reply): void => {
            awaited.delete(keyOf(request));
            if (reply.kind === "answer") resolve(reply);
            else reject(new AlreadyPublished());
          };
          awaited.set(keyOf(request), { upTo: request.upTo, settle });
          subscriber.next(request);
        });
      // An answer that is not awaited is a repeat, or is to another reconciler's request.
      const hear = (reply: Reply): void => {
        if (reply.kind === "answer") awaited.get(keyOf(reply))?.settle(reply);
        else for (const request of awaited.values()) if (request.upTo <= reply.upTo) request.settle(reply);
      };
      subscriber.add(replies.subscribe({ next: hear, error: (error) => subscriber.error(error) }));
      const panes = new PaneFollower(context);
      async function countEitherWay(aligned: AlignedWindow): Promise<CountedWindow> {
        const askAll: AskAll = (round) => {
          const request = {
            kind: "request",
            upTo: endOf(aligned.window),
            id: idOf(round),
            ...round,
          } as const;
          return Promise.all(aligned.proposals.map(({ partition }) => askOne({ ...request, partition })));
        };
        return (await panes.count(aligned, () => askAll(ALL_PANES))) ?? countWindow(aligned, context, askAll);
      }
      const count = (window: AlignedWindow): Promise<AtStage<CountedWindow>> =>
        countEitherWay(window).catch((error: unknown) => {
          if (error instanceof AlreadyPublished) return { kind: "published", ...headOf(window) };
          throw error;
        });
      return windows.pipe(eachWindow("aligned", count)).subscribe(subscriber);
    });
}

export async function countWindow(
  aligned: AlignedWindow,
  { inStage, settings }: MiningContext,
  askAll: AskAll,
): Promise<CountedWindow> {
  const joint = new JointVocabulary(aligned.proposals[0].vocabulary);
  const proposed = await joint.take(aligned.proposals);
  const proposals = aligned.proposals.map((proposal, index) => ({ ...proposal, itemsets: proposed[index] }));
  const ask: Ask = async ({ kind: question, lists }) =>
    joint.take(await askAll({ question, lists, vocabulary: joint.vocabulary }));
  const outcome = await inStage("reconcile", () => reconcile(proposals, settings.mining, ask));
  return { kind: "counted", ...headOf(aligned), vocabulary: joint.vocabulary, ...outcome };
}

function keyOf({ partition, upTo, id }: Request | Answer): string {
  return `${partition}/${upTo}/${id}`;
}
