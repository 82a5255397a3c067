import type { RowEvent } from "../../operators/messages.js";
import type { Source } from "../../schemas/data/input.js";
import type { InputReport, ReadOptions } from "../../schemas/options/types.js";

export interface Reading {
  /** Whether anything downstream looks at the baskets' times. */
  readonly timed: boolean;
  /** Resolves when the chain can take another batch. */
  readonly ready: () => Promise<void>;
  readonly onProgress?: ReadOptions["onProgress"];
}

/** A source as the rows and watermarks that the operators take. */
export async function* readRows(source: Source, reading: Reading): AsyncGenerator<RowEvent> {
  const { timed, ready, onProgress } = reading;
  const { vocabulary } = source;
  const byPosition = timed && source.clock === "position";
  for await (const batch of source.batches) {
    onProgress?.(source.summary());
    const { baskets } = batch;
    if (baskets.length === 0) continue;
    const times = byPosition ? new Float64Array(baskets) : batch.times;
    yield { ...batch, kind: "rows", times: timed ? times : null, keys: null, origins: null, vocabulary };
    // A watermark is safe only for whole baskets timed by position. Otherwise a later row may belong to an
    // earlier time.
    if (byPosition && batch.whole) {
      yield { kind: "watermark", time: baskets[baskets.length - 1] + 1, offset: 0 };
    }
    await ready();
  }
}

export function reportOn(source: Source, baskets: number, leftOut: number): InputReport {
  return { ...source.summary(), clock: source.clock, baskets, leftOut };
}
