import { ListBuilder } from "../../schemas/data/item-lists.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import type { BasketId, Origin, RowBatch } from "../messages.js";

/** Gathers rows that arrive one by one into a batch. */
export class RowBuilder {
  private lists: ListBuilder = new ListBuilder();
  private baskets: BasketId[] = [];
  private origins: Origin[] = [];

  constructor(private readonly vocabulary: Vocabulary) {}

  addItem(item: number): void {
    this.lists.push(item);
  }

  /** Ends the row that holds the items added since the last one. Either every row has an origin, or none. */
  endRow(basket: BasketId, time: number | null, origin?: Origin): void {
    this.lists.close(time ?? Number.NaN);
    this.baskets.push(basket);
    if (origin !== undefined) this.origins.push(origin);
  }

  /** The rows so far as one batch, or none if there are none. */
  take(): RowBatch[] {
    const { baskets, vocabulary } = this;
    if (baskets.length === 0) return [];
    const { starts, items, counts: times } = this.lists.build();
    const origins = this.origins.length === 0 ? null : this.origins;
    [this.lists, this.baskets, this.origins] = [new ListBuilder(), [], []];
    return [{ kind: "rows", starts, items, baskets, times, origins, whole: false, vocabulary }];
  }
}

export function sliceRows(batch: RowBatch, from: number, to: number): RowBatch {
  if (to - from === batch.baskets.length) return batch;
  return {
    ...batch,
    starts: batch.starts.subarray(from, to + 1),
    baskets: batch.baskets.slice(from, to),
    times: batch.times?.subarray(from, to) ?? null,
    origins: batch.origins?.slice(from, to) ?? null,
  };
}
