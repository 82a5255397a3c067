import type { OperatorFunction } from "rxjs";
import { withRoom } from "../schemas/data/item-lists.js";
import type { BasketEvent, RowBatch, RowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { RunLog } from "./state/run-log.js";

/**
 * As `groupBaskets`, for one window over the rows of a file. Its reader has numbered the baskets and none closes
 * before the end, so no id is looked up and no time is kept.
 */
export function gatherBaskets(): OperatorFunction<RowEvent, BasketEvent> {
  return stateful(() => {
    const batches: RowBatch[] = [];
    return {
      next(event: RowEvent): BasketEvent[] {
        if (event.kind === "rows") batches.push(event);
        return [];
      },
      end: (): BasketEvent[] => (batches.length === 0 ? [] : joinAll(batches.splice(0))),
    };
  });
}

function joinAll(batches: readonly RowBatch[]): BasketEvent[] {
  const total = (of: (batch: RowBatch) => number): number =>
    batches.reduce((sum, batch) => sum + of(batch), 0);
  const runs = new RunLog();
  runs.reserve(
    total(({ baskets }) => baskets.length),
    total(({ items }) => items.length),
  );
  let isSeen: Uint8Array = new Uint8Array(0);
  for (const batch of batches) {
    runs.append(batch, batch.baskets);
    isSeen = withSeen(isSeen, batch.baskets);
  }
  const ordinals = placesOfOnes(isSeen);
  if (ordinals.length === 0) return [];
  const ids = { length: ordinals.length, at: (index: number): number => ordinals[index] };
  const times = new Float64Array(ordinals.length).fill(Infinity);
  const { vocabulary } = batches[batches.length - 1];
  return [{ kind: "baskets", ...runs.join(ordinals, isSeen.length), ids, times, vocabulary }];
}

function withSeen(before: Uint8Array, baskets: Int32Array): Uint8Array {
  let isSeen = before;
  for (let run = 0; run < baskets.length; run++) {
    if (baskets[run] >= isSeen.length) isSeen = withRoom(isSeen, baskets[run] + 1);
    isSeen[baskets[run]] = 1;
  }
  return isSeen;
}

function placesOfOnes(flags: Uint8Array): Int32Array {
  const places = new Int32Array(flags.length);
  let count = 0;
  for (let place = 0; place < flags.length; place++) if (flags[place] === 1) places[count++] = place;
  return places.subarray(0, count);
}
