import type { MonoTypeOperatorFunction } from "rxjs";
import { horizonAt, type WindowSpec } from "../schemas/data/window.js";
import type { RowBatch, RowEvent } from "./messages.js";
import { stateful } from "./rx/stateful.js";

/**
 * Keeps the watermark `grace` behind the latest row. Each one goes right after the row that caused it, so
 * that what is late never depends on where a batch happened to end.
 */
export function deriveWatermarks(spec: WindowSpec, grace: number): MonoTypeOperatorFunction<RowEvent> {
  return stateful(() => {
    let horizon = -Infinity;
    return {
      *next(event: RowEvent): Generator<RowEvent> {
        if (event.kind === "watermark" || event.times === null) return yield event;
        let from = 0;
        for (let run = 0; run < event.times.length; run++) {
          const reached = horizonAt(spec, event.times[run] - grace);
          if (!(reached > horizon)) continue;
          horizon = reached;
          yield sliceRows(event, from, run + 1);
          yield { kind: "watermark", time: horizon, offset: (event.offsets?.[run] ?? 0) + 1 };
          from = run + 1;
        }
        if (from < event.times.length) yield sliceRows(event, from, event.times.length);
      },
    };
  });
}

function sliceRows(batch: RowBatch, from: number, to: number): RowBatch {
  return {
    ...batch,
    starts: batch.starts.subarray(from, to + 1),
    baskets: batch.baskets.slice(from, to),
    times: batch.times?.subarray(from, to) ?? null,
    offsets: batch.offsets?.subarray(from, to) ?? null,
  };
}
