import type { ItemsetSink } from "../../schemas/data/item-lists.js";

/** Up to this many, optional items are put in order by insertion. */
const SHORT_SORT = 32;
/** From this many optional items on, a sink gains by taking the family at once. */
const LARGE_FAMILY = 5;

/** Replays a collector's stack and writes out its families. Items are merged in order, so no itemset is sorted. */
export class FamilyWriter {
  private readonly maxSize: number;
  private readonly stack: Int32Array;
  private height: number = 0;
  /** In ascending order. */
  private readonly fixed: Int32Array;
  private fixedCount: number = 0;
  /** As on the stack. */
  private readonly optional: Int32Array;
  private optionalCount: number = 0;
  private readonly ascendingOptional: Int32Array;
  private readonly itemset: Int32Array;

  constructor(
    private readonly sink: ItemsetSink,
    capacity: number,
    private readonly minSize: number,
    maxSize: number,
  ) {
    this.maxSize = Math.min(maxSize, capacity);
    [this.stack, this.fixed, this.optional, this.ascendingOptional, this.itemset] = Array.from(
      { length: 5 },
      () => new Int32Array(capacity),
    );
  }

  push(entry: number): void {
    this.stack[this.height++] = entry;
    if (entry < 0) this.optional[this.optionalCount++] = ~entry;
    else insert(this.fixed, this.fixedCount++, entry);
  }

  backTo(height: number): void {
    while (this.height > height) {
      const entry = this.stack[--this.height];
      if (entry < 0) this.optionalCount--;
      else remove(this.fixed, this.fixedCount--, entry);
    }
  }

  /** Writes the fixed items with each subset of the optional ones. */
  writeFamily(count: number): void {
    const { fixedCount, optionalCount, optional, ascendingOptional } = this;
    const grows = optionalCount > 0 && fixedCount < this.maxSize;
    if (grows && optionalCount > SHORT_SORT) ascendingOptional.set(optional.slice(0, optionalCount).sort());
    else if (grows) for (let at = 0; at < optionalCount; at++) insert(ascendingOptional, at, optional[at]);
    const isWhole = fixedCount >= this.minSize && fixedCount + optionalCount <= this.maxSize;
    if (
      optionalCount >= LARGE_FAMILY &&
      isWhole &&
      this.sink.takeFamily?.(
        this.fixed.subarray(0, fixedCount),
        ascendingOptional.subarray(0, optionalCount),
        count,
      )
    )
      return;
    if (fixedCount >= this.minSize) this.sink.take(this.fixed, fixedCount, count);
    if (grows) this.extend(count, 0, 0, 0);
  }

  /** Adds each optional item from `first` on. The itemset so far has `length` items, `placed` of them fixed ones. */
  private extend(count: number, first: number, length: number, placed: number): void {
    const { fixed, fixedCount, ascendingOptional, optionalCount, itemset } = this;
    const size = fixedCount + length - placed + 1;
    const end = optionalCount - Math.max(this.minSize - size, 0);
    for (let next = first, at = length, from = placed; next < end; next++) {
      const item = ascendingOptional[next];
      while (from < fixedCount && fixed[from] < item) itemset[at++] = fixed[from++];
      itemset[at] = item;
      for (let rest = from; rest < fixedCount; rest++) itemset[at + 1 + rest - from] = fixed[rest];
      if (size >= this.minSize) this.sink.take(itemset, size, count);
      if (size < this.maxSize && next + 1 < optionalCount) this.extend(count, next + 1, at + 1, from);
    }
  }
}

function insert(ascending: Int32Array, length: number, item: number): void {
  let at = length;
  for (; at > 0 && ascending[at - 1] > item; at--) ascending[at] = ascending[at - 1];
  ascending[at] = item;
}

function remove(ascending: Int32Array, length: number, item: number): void {
  let at = length - 1;
  for (let carried = ascending[at]; carried !== item; ) {
    const below = ascending[--at];
    ascending[at] = carried;
    carried = below;
  }
}
