import { withRoom } from "../../schemas/data/item-lists.js";

export type NarrowItems = Uint8Array | Uint16Array | Int32Array;

const SHORT_RANGE = 12;

/** Sorts itemsets of one size, as numbers that each hold several of their items. */
export class ShelfSorter {
  private order: Int32Array = new Int32Array(0);
  private keys: Int32Array = new Int32Array(0);
  private size: number = 0;
  private readonly itemsInKey: number;

  /** An item takes at most `bits` bits. */
  constructor(
    private readonly items: NarrowItems,
    private readonly bits: number,
  ) {
    this.itemsInKey = Math.floor(31 / bits);
  }

  /** Where each of `length` itemsets starts, in order. They lie side by side from `start` on. */
  sort(start: number, length: number, size: number): Int32Array {
    this.order = withRoom(this.order, length);
    this.keys = withRoom(this.keys, length);
    this.size = size;
    for (let index = 0; index < length; index++) this.order[index] = start + index * size;
    // Ranges of three numbers: from, to, and how many items all of its itemsets share.
    for (const pending = [0, length, 0]; pending.length > 0; ) {
      const [depth, to, from] = [pending.pop(), pending.pop(), pending.pop()] as number[];
      this.sortRange(from, to, depth, pending);
    }
    return this.order;
  }

  private sortRange(start: number, end: number, depth: number, pending: number[]): void {
    const { order, keys, items, bits } = this;
    const next = Math.min(depth + this.itemsInKey, this.size);
    for (let at = start; at < end; at++) {
      let key = 0;
      for (let item = order[at] + depth, last = order[at] + next; item < last; item++)
        key = (key << bits) | items[item];
      keys[at] = key;
    }
    sortByKeys(order, keys, start, end);
    for (let from = start, to = start; from < end && next < this.size; from = to) {
      while (to < end && keys[to] === keys[from]) to++;
      if (to - from > 1) pending.push(from, to, next);
    }
  }
}

/** Quicksort that sets equal keys aside, as most keys here are equal to many others. */
function sortByKeys(order: Int32Array, keys: Int32Array, start: number, end: number): void {
  while (end - start > SHORT_RANGE) {
    const pivot = keys[start + Math.floor(Math.random() * (end - start))];
    let [below, at, above] = [start, start, end];
    while (at < above) {
      const key = keys[at];
      if (key === pivot) {
        at++;
        continue;
      }
      const other = key < pivot ? below++ : --above;
      const index = order[at];
      keys[at] = keys[other];
      order[at] = order[other];
      keys[other] = key;
      order[other] = index;
      if (key < pivot) at++;
    }
    sortByKeys(order, keys, start, below);
    start = above;
  }
  for (let next = start + 1; next < end; next++) {
    const [key, index] = [keys[next], order[next]];
    let at = next;
    for (; at > start && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      order[at] = order[at - 1];
    }
    keys[at] = key;
    order[at] = index;
  }
}
