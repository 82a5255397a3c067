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
    let ordinals: Int32Array = new Int32Array(0);
    let count = 0;
    let vocabulary: Vocabulary | null = null;
    return {
      next(event: RowEvent): BasketEvent[] {
        if (event.kind !== "rows") return [];
        const { baskets } = event;
        vocabulary = event.vocabulary;
        runs.append(event, baskets);
        ordinals = withRoom(ordinals, count + baskets.length);
        // Ordinals go by first appearance.
        for (let run = 0; run < baskets.length; run++)
          if (count === 0 || baskets[run] > ordinals[count - 1]) ordinals[count++] = baskets[run];
        return [];
      },
      end(): BasketEvent[] {
        if (vocabulary === null || count === 0) return [];
        const lists = runs.join(ordinals.subarray(0, count), ordinals[count - 1] + 1);
        const ids = { length: count, at: (index: number): number => ordinals[index] };
        return [
          { kind: "baskets", ...lists, ids, times: new Float64Array(count).fill(Infinity), vocabulary },
        ];
      },
    };
  });
}
