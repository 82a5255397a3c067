import type { OperatorFunction } from "rxjs";
import type { Proposal } from "../mining/plans/rounds.js";
import { type MiningContext, timed } from "./context.js";
import type { BasketWindow, Progress } from "./events.js";
import { mapInOrder } from "./map-in-order.js";

export interface ProposedShare extends Omit<BasketWindow, "kind"> {
  readonly kind: "proposal";
  readonly proposal: Proposal;
}

/** SON's first pass: mines one partition's share of each window at a threshold scaled to it. */
export function proposeCandidates<Passed extends Progress = never>(
  context: MiningContext,
  concurrency: number = 1,
): OperatorFunction<BasketWindow | Passed, ProposedShare | Passed> {
  const { compute, partitions, settings } = context;
  return mapInOrder(async (event): Promise<ProposedShare | Passed> => {
    if (event.kind !== "window") return event;
    const proposal = await timed(context, "propose", () =>
      compute.run("propose", event.load().baskets, partitions, settings.mining),
    );
    return { ...event, kind: "proposal", proposal };
  }, concurrency);
}
