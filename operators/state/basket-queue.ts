import type { ItemLists } from "../../schemas/data/item-lists.js";
import type { BasketBatch } from "../messages.js";

/** Baskets in order of time, so that a window is one slice. A slice stays valid whatever happens later. */
export class BasketQueue {
  private times: Float64Array = new Float64Array(0);
  private offsets: Int32Array = new Int32Array(1);
  private items: Int32Array = new Int32Array(0);
  private head: number = 0;
  private tail: number = 0;

  /** Adds the first `count` baskets of the batch. */
  push(batch: BasketBatch, count: number): void {
    const itemCount = batch.offsets[count];
    this.makeRoom(count, itemCount);
    const used = this.offsets[this.tail];
    this.items.set(batch.items.subarray(0, itemCount), used);
    this.times.set(batch.times.subarray(0, count), this.tail);
    for (let basket = 1; basket <= count; basket++) this.offsets[++this.tail] = used + batch.offsets[basket];
  }

  /** The earliest basket's time that is at least `time`, or Infinity. */
  firstTimeFrom(time: number): number {
    const index = this.indexOf(time);
    return index < this.tail ? this.times[index] : Infinity;
  }

  /** The baskets timed from `start` up to `end`. Its offsets need not begin at 0. */
  slice(start: number, end: number): ItemLists {
    return { offsets: this.offsets.subarray(this.indexOf(start), this.indexOf(end) + 1), items: this.items };
  }

  dropBefore(time: number): void {
    this.head = this.indexOf(time);
  }

  private indexOf(time: number): number {
    let [low, high] = [this.head, this.tail];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.times[middle] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private makeRoom(baskets: number, items: number): void {
    const [from, to] = [this.offsets[this.head], this.offsets[this.tail]];
    if (this.tail + baskets <= this.times.length && to + items <= this.items.length) return;
    const kept = this.tail - this.head;
    const times = new Float64Array(2 * kept + baskets);
    const offsets = new Int32Array(times.length + 1);
    const keptItems = new Int32Array(2 * (to - from) + items);
    times.set(this.times.subarray(this.head, this.tail));
    for (let basket = 1; basket <= kept; basket++) offsets[basket] = this.offsets[this.head + basket] - from;
    keptItems.set(this.items.subarray(from, to));
    [this.times, this.offsets, this.items, this.head, this.tail] = [times, offsets, keptItems, 0, kept];
  }
}
