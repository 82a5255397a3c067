import type { OperatorFunction } from "rxjs";
import type { Proposal } from "../mining/plans/rounds.js";
import { type MiningContext, timed } from "./context.js";
import type { NamedBaskets } from "./messages.js";
import { mapInOrder } from "./rx/map-in-order.js";

export interface ProposedShare extends NamedBaskets {
  readonly proposal: Proposal;
}

/** SON's first pass: mines each partition's share of a window at a threshold scaled to it. */
export function proposeCandidates(context: MiningContext): OperatorFunction<NamedBaskets, ProposedShare> {
  const { compute, partitions, settings } = context;
  return mapInOrder(async (share) => {
    const work = (): Promise<Proposal> => compute.run("propose", share.baskets, partitions, settings.mining);
    return { ...share, proposal: await timed(context, "propose", work) };
  }, partitions);
}
