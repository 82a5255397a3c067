import { ByteList } from "../../schemas/data/byte-list.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import type { BasketId, Origins, RowBatch } from "../messages.js";
import { keyOf } from "./basket-ids.js";

/** Takes a place among the items, and is left out of the batch. */
export const NO_ITEM = -1;

/** Gathers rows that arrive one by one into a batch, with no object for any. Its arrays serve batch after batch. */
export class RowBuilder {
  private readonly keys: ByteList = new ByteList();
  private items: Int32Array = new Int32Array(64);
  private starts: Int32Array = new Int32Array(65);
  private baskets: Int32Array = new Int32Array(64);
  private times: Float64Array = new Float64Array(64);
  private offsets: Float64Array = new Float64Array(64);
  private timestamps: Float64Array = new Float64Array(64);
  private used: number = 0;
  private rows: number = 0;
  private hasBlanks: boolean = false;

  constructor(private readonly vocabulary: Vocabulary) {}

  get isEmpty(): boolean {
    return this.rows === 0;
  }

  /** Later rows go to the basket with this key. */
  enterKey(bytes: Uint8Array, start: number, end: number): void {
    const { keys } = this;
    if (keys.size === 0 || !keys.matches(keys.size - 1, bytes, start, end)) keys.append(bytes, start, end);
  }

  enterBasket(basket: BasketId): void {
    const { bytes, start, end } = keyOf(basket);
    this.enterKey(bytes, start, end);
  }

  /** Returns its place, for `setItem`. */
  addItem(item: number): number {
    if (this.used === this.items.length) this.items = withRoom(this.items, this.used + 1);
    this.setItem(this.used, item);
    return this.used++;
  }

  setItem(place: number, item: number): void {
    this.items[place] = item;
    if (item === NO_ITEM) this.hasBlanks = true;
  }

  /** Ends the row that holds the items added since the last one. Its time is NaN if it has none. */
  endRow(time: number, offset: number = 0, timestamp: number = 0): void {
    const row = this.rows++;
    if (row === this.times.length) this.grow();
    this.starts[row + 1] = this.used;
    this.baskets[row] = this.keys.size - 1;
    this.times[row] = time;
    this.offsets[row] = offset;
    this.timestamps[row] = timestamp;
  }

  /** The rows so far as one batch, or none if there are none. With `recordAt`, they have origins. */
  take(recordAt?: Origins["recordAt"]): RowBatch[] {
    if (this.hasBlanks) this.closeBlanks();
    const { rows, used, vocabulary } = this;
    if (rows === 0) return [];
    [this.rows, this.used] = [0, 0];
    const origins = recordAt && {
      offsets: this.offsets.slice(0, rows),
      timestamps: this.timestamps.slice(0, rows),
      recordAt,
    };
    const lists = { starts: this.starts.slice(0, rows + 1), items: this.items.slice(0, used) };
    const [baskets, keys, times] = [this.baskets.slice(0, rows), this.keys.take(), this.times.slice(0, rows)];
    return [
      { kind: "rows", ...lists, baskets, keys, times, origins: origins ?? null, whole: false, vocabulary },
    ];
  }

  private closeBlanks(): void {
    const { starts, items } = this;
    [this.used, this.hasBlanks] = [0, false];
    for (let row = 1, at = 0; row <= this.rows; starts[row++] = this.used)
      for (; at < starts[row]; at++) if (items[at] !== NO_ITEM) items[this.used++] = items[at];
  }

  private grow(): void {
    const { rows } = this;
    this.baskets = withRoom(this.baskets, rows);
    this.times = withRoom(this.times, rows);
    this.offsets = withRoom(this.offsets, rows);
    this.timestamps = withRoom(this.timestamps, rows);
    this.starts = withRoom(this.starts, this.times.length + 1);
  }
}

export function sliceRows(batch: RowBatch, from: number, to: number): RowBatch {
  if (to - from === batch.baskets.length) return batch;
  const { starts, baskets, times, origins } = batch;
  return {
    ...batch,
    starts: starts.subarray(from, to + 1),
    baskets: baskets.subarray(from, to),
    times: times?.subarray(from, to) ?? null,
    origins: origins && {
      offsets: origins.offsets.subarray(from, to),
      timestamps: origins.timestamps.subarray(from, to),
      recordAt: origins.recordAt,
    },
  };
}
