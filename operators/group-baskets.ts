import type { OperatorFunction } from "rxjs";
import type { Vocabulary } from "../schemas/data/vocabulary.js";
import { horizonAt, neededFrom, type WindowSpec } from "../schemas/data/window.js";
import { BasketflowError } from "../schemas/errors.js";
import type { BasketEvent, ResumePoint, RowBatch, RowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";
import { OpenBaskets } from "./state/open-baskets.js";

export interface GroupingOptions {
  /** Where in the log the rows begin. */
  readonly resume?: ResumePoint;
  /** Takes each run whose window has closed. Without it, such a run is an error. */
  readonly onLate?: (batch: RowBatch, run: number) => void;
}

/** Groups rows into baskets. A basket stays open until a watermark passes the end of its first window. */
export function groupBaskets(
  spec: WindowSpec,
  { resume = { offset: 0, watermark: -Infinity }, onLate = refuseLateRow }: GroupingOptions = {},
): OperatorFunction<RowEvent, BasketEvent> {
  return stateful(() => {
    const open = new OpenBaskets(resume.watermark);
    // For each recent horizon, where to read from to get every basket that has a row at or after it.
    const history = [{ horizon: -Infinity, resume }];
    let vocabulary: Vocabulary | null = null;

    function* advance(watermark: number, offset: number): Generator<BasketEvent> {
      const horizon = horizonAt(spec, watermark);
      if (horizon <= open.horizon) return;
      const closed = open.closeUpTo(horizon);
      if (vocabulary !== null && closed.ids.length > 0) yield { kind: "baskets", ...closed, vocabulary };

      const needed = neededFrom(spec, horizon);
      if (needed > -Infinity)
        history.push({ horizon, resume: open.oldest() ?? { offset, watermark: horizon } });
      while (history.length > 1 && history[1].horizon <= needed) history.shift();
      yield { kind: "progress", closedUpTo: horizon, resume: history[0].resume };
    }

    return {
      next(event: RowEvent): Iterable<BasketEvent> {
        if (event.kind === "watermark") return advance(event.time, event.offset);
        vocabulary = event.vocabulary;
        for (const run of open.add(event)) onLate(event, run);
        return [];
      },
      end: () => advance(Infinity, 0),
    };
  });
}

function refuseLateRow(batch: RowBatch, run: number): never {
  throw new BasketflowError(
    "BAD_INPUT",
    `a row of basket "${batch.baskets[run]}" came after its window closed: send watermarks later, or handle it with onLate`,
  );
}
