import { BasketflowError } from "../errors.js";

/** Places in an array are kept in 32 bits. */
const LONGEST_ARRAY = 2 ** 31 - 1;

/** Many lists of integer items in two flat arrays: list `i` is `items[starts[i] .. starts[i + 1])`. */
export interface ItemLists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** Sets of items below `itemCount`. No basket repeats an item; their order within it is free. */
export interface Baskets extends ItemLists {
  readonly itemCount: number;
}

/** Baskets that may repeat an item, each in a numbered pane. Their starts need not begin at 0. */
export interface PanedLists extends ItemLists {
  paneOf(index: number): number;
}

/** Itemsets, each in ascending order of item, with the number of baskets that hold it. */
export interface Itemsets extends ItemLists {
  readonly counts: Float64Array;
}

/** Takes itemsets one at a time: the first `size` of `items`, which ascend and are then overwritten. */
export interface ItemsetSink {
  take(items: Int32Array, size: number, count: number): void;
  /** Takes at once the `fixed` items, at least one, with each subset of the `optional` ones. False if it would rather not. */
  takeFamily?(fixed: Int32Array, optional: Int32Array, count: number): boolean;
}

/** Rules, with the three counts that every measure derives from. */
export interface Rules {
  readonly antecedents: ItemLists;
  readonly consequents: ItemLists;
  readonly counts: Float64Array;
  readonly antecedentCounts: Float64Array;
  readonly consequentCounts: Float64Array;
}

export function listCount(lists: ItemLists): number {
  return lists.starts.length - 1;
}

export function itemsIn(lists: ItemLists): number {
  return lists.starts[listCount(lists)] - lists.starts[0];
}

export function listAt(lists: ItemLists, index: number): Int32Array {
  return lists.items.subarray(lists.starts[index], lists.starts[index + 1]);
}

/** The length to grow to from `present`, so as to hold `needed` values: twice as long, where that is allowed. */
export function roomFor(needed: number, present: number): number {
  if (needed <= LONGEST_ARRAY) return Math.min(Math.max(needed, 2 * present), LONGEST_ARRAY);
  throw new BasketflowError(
    "INPUT_LIMIT",
    "The input is over the limit of 2^31 rows, or 2 GiB of ids or labels, in one place: use a shorter --window, shorter ids, --sample, or on Kafka more partitions.",
  );
}

/** `array` itself if it has room for `length` values, or a copy of at least twice its size. */
export function withRoom<T extends Int32Array | Float64Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => T)(roomFor(length, array.length));
  grown.set(array);
  return grown;
}

/** Builds lists one item at a time. Each list carries one number: an itemset's count, or a row's time. */
export class ListBuilder {
  private starts: Int32Array = new Int32Array(64);
  private items: Int32Array = new Int32Array(256);
  private counts: Float64Array = new Float64Array(64);
  private used: number = 0;
  length: number = 0;

  push(item: number): void {
    if (this.used === this.items.length) this.items = withRoom(this.items, this.used + 1);
    this.items[this.used++] = item;
  }

  /** Ends the list that the pushes since the last one made. */
  close(count: number = 0): void {
    if (this.length + 1 === this.starts.length) {
      this.starts = withRoom(this.starts, this.length + 2);
      this.counts = withRoom(this.counts, this.starts.length);
    }
    this.counts[this.length++] = count;
    this.starts[this.length] = this.used;
  }

  add(items: ArrayLike<number>, count: number = 0): void {
    for (let i = 0; i < items.length; i++) this.push(items[i]);
    this.close(count);
  }

  build(): Itemsets {
    return {
      starts: this.starts.subarray(0, this.length + 1),
      items: this.items.subarray(0, this.starts[this.length]),
      counts: this.counts.subarray(0, this.length),
    };
  }
}
