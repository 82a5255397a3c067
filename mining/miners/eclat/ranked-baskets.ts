import { EMPTY, scratch } from "../bits.js";
import type { Header } from "../search/header.js";

/** Baskets cut down to the items of a header, on their way into a vertical layout. */
export class RankedBaskets {
  /** Basket `b` has `items[starts[b] .. starts[b + 1])`. */
  items: Int32Array = EMPTY;
  starts: Int32Array = EMPTY;
  count: number = 0;

  clear(header: Header, baskets: number): void {
    this.items = scratch(this.items, header.totalCount() + 1);
    this.starts = scratch(this.starts, baskets + 1);
    this.count = 0;
  }

  /** Adds the basket `source[from .. to)`, up to its first item of at least `limit`. */
  add(source: Int32Array, from: number, to: number, limit: number, ranks: Int32Array): void {
    const { items, starts } = this;
    const start = starts[this.count];
    let end = start;
    for (let at = from; at < to && source[at] < limit; at++) {
      const rank = ranks[source[at]];
      // A negative rank marks a dropped item, which the next write replaces. An `if` here would often be
      // mispredicted.
      items[end] = rank;
      end += ~rank >>> 31;
    }
    // The header has the counts of single items, so a basket matters only if it holds a pair.
    if (end - start > 1) starts[++this.count] = end;
  }

  /** The share of the `size` items that the average basket holds. */
  density(size: number): number {
    return this.starts[this.count] / Math.max(size * this.count, 1);
  }
}
