import { listCount } from "../../../schemas/item-lists.js";
import { EMPTY, scratch } from "../bits.js";
import type { Database, Tally } from "../search/database.js";
import type { Header } from "../search/header.js";
import type { Root } from "../search/root.js";
import { Bitsets } from "./bitsets.js";

/** From this share of set bits, ANDing words is cheaper than following ids. */
const BITSET_DENSITY = 0.06;

/**
 * Eclat on sparse data: each item has the list of its baskets' ids. Instead of merging that list with every
 * other, it walks the listed baskets and delivers each id to the items there, which makes all the
 * intersections at once and spends nothing on the empty ones.
 */
class IdLists implements Database {
  private size: number = 0;
  /** Item `i` is in the baskets `ids[idStarts[i] .. idStarts[i + 1])`. */
  private ids: Int32Array = EMPTY;
  private idStarts: Int32Array = EMPTY;
  /** Basket `b` has the ascending `items[itemStarts[b] .. itemStarts[b + 1])`. */
  private items: Int32Array = EMPTY;
  private itemStarts: Int32Array = EMPTY;
  private baskets: number = 0;
  private runs: Int32Array = EMPTY;
  private sparseChild: IdLists | null = null;
  private denseChild: Bitsets | null = null;

  /** While a list fills, the entry after its start is its cursor, and so comes to rest on its end. */
  begin({ size, supports }: Header, baskets: number): void {
    this.size = size;
    this.baskets = 0;
    this.idStarts = scratch(this.idStarts, size + 1);
    let total = 0;
    for (let rank = 0; rank < size; rank++) {
      this.idStarts[rank + 1] = total;
      total += supports[rank];
    }
    this.ids = scratch(this.ids, total);
    this.items = scratch(this.items, total);
    this.itemStarts = scratch(this.itemStarts, baskets + 2);
    this.itemStarts[1] = 0;
  }

  /** Adds the basket `items[from .. to)`, up to its first item of at least `limit`. */
  add(items: Int32Array, from: number, to: number, limit: number, ranks: Int32Array): void {
    const { ids, idStarts, itemStarts, baskets } = this;
    let length = 0;
    for (let at = from; at < to && items[at] < limit; at++) {
      const rank = ranks[items[at]];
      if (rank < 0) continue;
      ids[idStarts[rank + 1]++] = baskets;
      length++;
    }
    if (length === 0) return;
    itemStarts[baskets + 2] = itemStarts[baskets + 1] + length;
    this.baskets++;
  }

  /** Writing the baskets from the id lists, item by item, puts each in order with no sort. */
  end(): void {
    const { ids, idStarts, items, itemStarts, size } = this;
    for (let item = 0, at = 0; item < size; item++) {
      for (const end = idStarts[item + 1]; at < end; at++) items[itemStarts[ids[at] + 1]++] = item;
    }
  }

  countBeside(item: number, witnesses: boolean, { counts, seen }: Tally): number {
    const { ids, items, itemStarts } = this;
    const limit = witnesses ? this.size : item;
    let seenCount = 0;
    for (let i = this.idStarts[item], last = this.idStarts[item + 1]; i < last; i++) {
      for (let at = itemStarts[ids[i]], end = itemStarts[ids[i] + 1]; at < end; at++) {
        const other = items[at];
        if (other >= limit) break;
        // Keeps the item only at its first count, with no branch: this one could not be predicted.
        seen[seenCount] = other;
        seenCount += (counts[other]++ - 1) >>> 31;
      }
    }
    return seenCount;
  }

  project(item: number, witnesses: boolean, header: Header, ranks: Int32Array): Database {
    const { ids, items, itemStarts } = this;
    const first = this.idStarts[item];
    const last = this.idStarts[item + 1];
    const limit = witnesses ? this.size : item;
    const child = this.childFor(header, last - first);
    child.begin(header, last - first);
    for (let i = first; i < last; i++)
      child.add(items, itemStarts[ids[i]], itemStarts[ids[i] + 1], limit, ranks);
    child.end();
    return child;
  }

  frequentRun(open: number, minCount: number): number {
    const { ids, items, itemStarts } = this;
    this.runs = scratch(this.runs, open).fill(0, 0, open);
    const { runs } = this;
    for (let i = 0; i < this.idStarts[1]; i++) {
      const start = itemStarts[ids[i]];
      const length = Math.min(itemStarts[ids[i] + 1] - start, open);
      for (let item = 1; item < length && items[start + item] === item; item++) runs[item]++;
    }
    let run = 1;
    while (run < open && runs[run] >= minCount) run++;
    return run;
  }

  private childFor(header: Header, baskets: number): IdLists | Bitsets {
    if (isDense(header, baskets)) {
      this.denseChild ??= new Bitsets();
      return this.denseChild;
    }
    this.sparseChild ??= new IdLists();
    return this.sparseChild;
  }
}

function isDense(header: Header, baskets: number): boolean {
  return header.totalSupport() >= BITSET_DENSITY * header.size * baskets;
}

/** The baskets turned vertical, as id lists or as bitsets. */
export function eclatDatabase({ baskets, header, ranks }: Root): Database {
  const { items, offsets, itemCount } = baskets;
  const count = listCount(baskets);
  const database = isDense(header, count) ? new Bitsets() : new IdLists();
  database.begin(header, count);
  for (let basket = 0; basket < count; basket++) {
    database.add(items, offsets[basket], offsets[basket + 1], itemCount, ranks);
  }
  database.end();
  return database;
}
