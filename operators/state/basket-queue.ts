import { ListBuilder, roomFor } from "../../schemas/data/item-lists.js";
import type { BasketBatch } from "../messages.js";

export type TimedLists = Pick<BasketBatch, "starts" | "items" | "times">;

/** Baskets in order of time, so that a window is one slice. A slice stays valid whatever happens later. */
export class BasketQueue {
  private times: Float64Array = new Float64Array(0);
  private starts: Int32Array = new Int32Array(1);
  private items: Int32Array = new Int32Array(0);
  private head: number = 0;
  private tail: number = 0;

  /** Adds the first `count` baskets of the batch. */
  push(batch: TimedLists, count: number): void {
    if (count > 0 && this.head < this.tail && batch.times[0] < this.times[this.tail - 1])
      this.merge(batch, count);
    else this.append(batch, count);
  }

  private append(batch: TimedLists, count: number): void {
    const [first] = batch.starts;
    this.makeRoom(count, batch.starts[count] - first);
    const used = this.starts[this.tail];
    this.items.set(batch.items.subarray(first, batch.starts[count]), used);
    this.times.set(batch.times.subarray(0, count), this.tail);
    for (let basket = 1; basket <= count; basket++)
      this.starts[++this.tail] = used + batch.starts[basket] - first;
  }

  /** A late basket goes among those that are here, in new arrays, as slices may point into the old ones. */
  private merge(batch: TimedLists, count: number): void {
    const own = { times: this.times, starts: this.starts, items: this.items };
    const merged = new ListBuilder();
    for (let [ours, theirs] = [this.head, 0]; ours < this.tail || theirs < count; ) {
      const isOurs = theirs === count || (ours < this.tail && own.times[ours] <= batch.times[theirs]);
      const [from, index] = isOurs ? [own, ours++] : [batch, theirs++];
      for (let at = from.starts[index]; at < from.starts[index + 1]; at++) merged.push(from.items[at]);
      merged.close(from.times[index]);
    }
    ({ starts: this.starts, items: this.items, counts: this.times } = merged.build());
    [this.head, this.tail] = [0, merged.length];
  }

  /** The earliest basket's time that is at least `time`, or Infinity. */
  firstTimeFrom(time: number): number {
    const index = this.indexOf(time);
    return index < this.tail ? this.times[index] : Infinity;
  }

  /** The baskets timed from `start` up to `end`. Its starts need not begin at 0. */
  slice(start: number, end: number): TimedLists {
    const [from, to] = [this.indexOf(start), this.indexOf(end)];
    return {
      starts: this.starts.subarray(from, to + 1),
      items: this.items,
      times: this.times.subarray(from, to),
    };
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
    const [from, to] = [this.starts[this.head], this.starts[this.tail]];
    if (this.tail + baskets <= this.times.length && to + items <= this.items.length) return;
    const kept = this.tail - this.head;
    const times = new Float64Array(roomFor(kept + baskets, kept + (baskets >> 1)));
    const starts = new Int32Array(times.length + 1);
    const keptItems = new Int32Array(roomFor(to - from + items, to - from + (items >> 1)));
    times.set(this.times.subarray(this.head, this.tail));
    for (let basket = 1; basket <= kept; basket++) starts[basket] = this.starts[this.head + basket] - from;
    keptItems.set(this.items.subarray(from, to));
    [this.times, this.starts, this.items, this.head, this.tail] = [times, starts, keptItems, 0, kept];
  }
}
