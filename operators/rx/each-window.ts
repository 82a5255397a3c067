import type { OperatorFunction } from "rxjs";
import type { AtStage, WindowHead } from "../protocol.js";
import { mapInOrder } from "./map-in-order.js";

// Most of a small window's time goes in waiting for answers or for a thread, so several wait together.
const WINDOWS_AT_ONCE = 8;

/**
 * Takes each window through one stage, and lets other messages pass, all in their order. An error fails that
 * window alone: the end of the chain decides whether the job can go on.
 */
export function eachWindow<In extends WindowHead & { readonly kind: string }, Out>(
  kind: In["kind"],
  work: (window: In) => Promise<AtStage<Out>>,
): OperatorFunction<AtStage<In>, AtStage<Out>> {
  return mapInOrder(async (message): Promise<AtStage<Out>> => {
    if (message.kind !== kind) return message as AtStage<never>;
    return work(message as In).catch((error: unknown) => ({
      kind: "failed",
      ...headOf(message as In),
      error,
    }));
  }, WINDOWS_AT_ONCE);
}

export function headOf({ window, baskets, proposedBy }: WindowHead): WindowHead {
  return { window, baskets, proposedBy };
}
