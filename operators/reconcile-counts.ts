import { concatMap, type OperatorFunction } from "rxjs";
import { reconcile } from "../mining/plans/reconcile.js";
import type { Ask, Proposal } from "../mining/plans/rounds.js";
import type { Window } from "../schemas/data/results.js";
import type { Vocabulary } from "../schemas/data/vocabulary.js";
import { type MiningContext, timed } from "./context.js";
import type { CountedWindow } from "./finish-windows.js";

/** What the partitions proposed for one window, in one vocabulary, and the way to ask them more. */
export interface ProposedWindow {
  readonly window: Window | null;
  readonly proposals: readonly Proposal[];
  readonly vocabulary: Vocabulary;
  readonly ask: Ask;
}

/** SON's second pass: has every partition count the candidates, or falls back to another exact plan. */
export function reconcileCounts(context: MiningContext): OperatorFunction<ProposedWindow, CountedWindow> {
  return concatMap(async ({ window, proposals, vocabulary, ask }) => {
    const outcome = await timed(context, "reconcile", () =>
      reconcile(proposals, context.settings.mining, ask),
    );
    const baskets = proposals.reduce((total, proposal) => total + proposal.baskets, 0);
    return { window, baskets, vocabulary, ...outcome };
  });
}
