import type { OperatorFunction } from "rxjs";
import { withRoom } from "../schemas/data/item-lists.js";
import type { Vocabulary } from "../schemas/data/vocabulary.js";
import type { BasketEvent, RowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { RunLog } from "./state/run-log.js";

/**
 * As `groupBaskets`, for one window over the rows of a file. Its reader has numbered the baskets and none closes
 * before the end, so no id is looked up and no time is kept.
 */
export function gatherBaskets(): OperatorFunction<RowEvent, BasketEvent> {
  return stateful(() => {
    const runs = new RunLog();
    let isSeen: Uint8Array = new Uint8Array(0);
    let vocabulary: Vocabulary | null = null;
    return {
      next(event: RowEvent): BasketEvent[] {
        if (event.kind !== "rows") return [];
        const { baskets } = event;
        vocabulary = event.vocabulary;
        runs.append(event, baskets);
        for (let run = 0; run < baskets.length; run++) {
          if (baskets[run] >= isSeen.length) isSeen = withRoom(isSeen, baskets[run] + 1);
          isSeen[baskets[run]] = 1;
        }
        return [];
      },
      end(): BasketEvent[] {
        const ordinals = new Int32Array(isSeen.length);
        let count = 0;
        for (let ordinal = 0; ordinal < isSeen.length; ordinal++)
          if (isSeen[ordinal] === 1) ordinals[count++] = ordinal;
        if (vocabulary === null || count === 0) return [];
        const lists = runs.join(ordinals.subarray(0, count), isSeen.length);
        const ids = { length: count, at: (index: number): number => ordinals[index] };
        return [
          { kind: "baskets", ...lists, ids, times: new Float64Array(count).fill(Infinity), vocabulary },
        ];
      },
    };
  });
}
