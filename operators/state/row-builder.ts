import { ListBuilder } from "../../schemas/data/item-lists.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import type { BasketId, RowBatch } from "../messages.js";

/** Gathers rows that arrive one by one into a batch. */
export class RowBuilder {
  private lists: ListBuilder = new ListBuilder();
  private baskets: BasketId[] = [];
  private offsets: number[] = [];

  constructor(private readonly vocabulary: Vocabulary) {}

  addItem(item: number): void {
    this.lists.push(item);
  }

  /** Ends the row that holds the items added since the last one. */
  endRow(basket: BasketId, time: number | null, offset: number): void {
    this.lists.close(time ?? Number.NaN);
    this.baskets.push(basket);
    this.offsets.push(offset);
  }

  /** The rows so far as one batch, or none if there are none. */
  take(): RowBatch[] {
    const { baskets, vocabulary } = this;
    if (baskets.length === 0) return [];
    const { starts, items, counts: times } = this.lists.build();
    const offsets = new Float64Array(this.offsets);
    [this.lists, this.baskets, this.offsets] = [new ListBuilder(), [], []];
    return [{ kind: "rows", starts, items, baskets, times, offsets, whole: false, vocabulary }];
  }
}
