import { EMPTY } from "../bits.js";

/** Up to this many values, an insertion sort beats the call into the engine's sort. */
const SHORT_SORT = 40;

/**
 * The frequent items of one conditional database, by rank. The first `open` may extend the prefix, and come
 * most frequent first. The rest are witnesses: their itemsets belong to other branches, but they can show
 * that an itemset of this one is not closed or not maximal.
 */
export class Header {
  size: number = 0;
  open: number = 0;
  /** Each item's rank in the parent database. */
  sources: Int32Array = EMPTY;
  /** Each item's number in the caller's baskets. */
  names: Int32Array = EMPTY;
  counts: Int32Array = EMPTY;

  reset(capacity: number): void {
    this.size = 0;
    this.open = 0;
    if (capacity <= this.sources.length) return;
    const room = Math.max(capacity, 2 * this.sources.length, 16);
    this.sources = new Int32Array(room);
    this.names = new Int32Array(room);
    this.counts = new Int32Array(room);
  }

  totalCount(): number {
    let total = 0;
    for (let rank = 0; rank < this.size; rank++) total += this.counts[rank];
    return total;
  }

  /**
   * Sorts again at every level, which keeps branches small: a rare item has many partners but few baskets,
   * and a common one the reverse.
   */
  sortOpen(counts: Int32Array): void {
    const { sources, open } = this;
    if (open > SHORT_SORT) {
      sortManyByCount(sources, open, counts);
      return;
    }
    for (let next = 1; next < open; next++) {
      const source = sources[next];
      const count = counts[source];
      let at = next;
      for (; at > 0 && counts[sources[at - 1]] < count; at--) sources[at] = sources[at - 1];
      sources[at] = source;
    }
  }
}

/** A counting sort: its table is no longer than the list of baskets that was just read. */
function sortManyByCount(items: Int32Array, length: number, counts: Int32Array): void {
  const unsorted = items.slice(0, length);
  let highest = 0;
  for (let i = 0; i < length; i++) highest = Math.max(highest, counts[unsorted[i]]);
  const starts = new Int32Array(highest + 2);
  for (let i = 0; i < length; i++) starts[highest - counts[unsorted[i]] + 1]++;
  for (let gap = 0; gap < highest; gap++) starts[gap + 1] += starts[gap];
  for (let i = 0; i < length; i++) items[starts[highest - counts[unsorted[i]]]++] = unsorted[i];
}
