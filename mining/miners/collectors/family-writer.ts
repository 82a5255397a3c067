import type { Itemsets } from "../../../schemas/data/item-lists.js";
import { assertListable } from "../../limits.js";

/** Room for exactly the itemsets that `bySize` counts. */
export function allocateItemsets(bySize: readonly bigint[]): Itemsets {
  let count = 0;
  let items = 0;
  for (let size = 1; size <= bySize.length; size++) {
    count += Number(bySize[size - 1]);
    items += size * Number(bySize[size - 1]);
  }
  assertListable(items);
  return {
    starts: new Int32Array(count + 1),
    items: new Int32Array(items),
    counts: new Float64Array(count),
  };
}

/** Replays a collector's stack and writes out its families. The itemset is kept in order, so none is sorted. */
export class FamilyWriter {
  readonly itemsets: Itemsets;
  private written: number = 0;
  private readonly minSize: number;
  private readonly maxSize: number;
  private readonly stack: Int32Array;
  private height: number = 0;
  private readonly sorted: Int32Array;
  private size: number = 0;
  private readonly optional: Int32Array;
  private optionalCount: number = 0;

  constructor(bySize: readonly bigint[], capacity: number, minSize: number, maxSize: number) {
    this.itemsets = allocateItemsets(bySize);
    this.minSize = minSize;
    this.maxSize = Math.min(maxSize, capacity);
    this.stack = new Int32Array(capacity);
    this.sorted = new Int32Array(capacity);
    this.optional = new Int32Array(capacity);
  }

  push(entry: number): void {
    this.stack[this.height++] = entry;
    if (entry < 0) this.optional[this.optionalCount++] = ~entry;
    else this.insert(entry);
  }

  backTo(height: number): void {
    while (this.height > height) {
      const entry = this.stack[--this.height];
      if (entry < 0) this.optionalCount--;
      else this.remove(entry);
    }
  }

  /** Writes the itemset, and with it each subset of the optional items from `first` on. */
  writeFamily(count: number, first: number = 0): void {
    if (this.size >= this.minSize) this.write(count);
    if (this.size === this.maxSize) return;
    const end = this.optionalCount - Math.max(this.minSize - this.size - 1, 0);
    for (let next = first; next < end; next++) {
      this.insert(this.optional[next]);
      this.writeFamily(count, next + 1);
      this.remove(this.optional[next]);
    }
  }

  private write(count: number): void {
    const { starts, items, counts } = this.itemsets;
    const { sorted, size } = this;
    const start = starts[this.written];
    for (let i = 0; i < size; i++) items[start + i] = sorted[i];
    counts[this.written++] = count;
    starts[this.written] = start + size;
  }

  private insert(item: number): void {
    const { sorted } = this;
    let at = this.size++;
    for (; at > 0 && sorted[at - 1] > item; at--) sorted[at] = sorted[at - 1];
    sorted[at] = item;
  }

  private remove(item: number): void {
    const { sorted } = this;
    let at = --this.size;
    for (let carried = sorted[at]; carried !== item; ) {
      const below = sorted[--at];
      sorted[at] = carried;
      carried = below;
    }
  }
}
