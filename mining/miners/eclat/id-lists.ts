import { listCount } from "../../../schemas/data/item-lists.js";
import { EMPTY, scratch } from "../bits.js";
import type { Database, Tally } from "../search/database.js";
import type { Header } from "../search/header.js";
import type { Root } from "../search/root.js";
import { Bitsets } from "./bitsets.js";
import { RankedBaskets } from "./ranked-baskets.js";

/** From this share of set bits, ANDing words is cheaper than following ids. */
const BITSET_DENSITY = 0.12;

/**
 * Eclat on sparse data: each item has the list of its baskets' ids. Instead of merging that list with every
 * other, it walks the listed baskets and delivers each id to the items there, which makes all the
 * intersections at once and spends nothing on the empty ones.
 */
class IdLists implements Database {
  readonly baskets: RankedBaskets = new RankedBaskets();
  /** What `prefetch` read, kept so that the compiler cannot drop the reads. */
  prefetched: number = 0;
  private size: number = 0;
  /** Item `i` is in the baskets `ids[firsts[i] .. lasts[i])`. */
  private ids: Int32Array = EMPTY;
  private firsts: Int32Array = EMPTY;
  private lasts: Int32Array = EMPTY;
  private work: Int32Array = EMPTY;
  private child: IdLists | null = null;
  private dense: Bitsets | null = null;

  /** Turns `baskets` vertical: as these id lists, or as bitsets if they are dense. */
  transpose(header: Header): Database {
    this.size = header.size;
    if (this.baskets.density(header.size) >= BITSET_DENSITY) {
      this.dense ??= new Bitsets();
      this.dense.load(this.baskets, header.size);
      return this.dense;
    }
    this.reserve(header);
    this.deliver();
    this.sortBaskets();
    return this;
  }

  countBeside(item: number, witnesses: boolean, { counts, seen }: Tally): number {
    const { ids } = this;
    const { items, starts } = this.baskets;
    const limit = witnesses ? this.size : item;
    let seenCount = 0;
    this.prefetch(item);
    for (let i = this.firsts[item], last = this.lasts[item]; i < last; i++) {
      for (let at = starts[ids[i]], end = starts[ids[i] + 1]; at < end; at++) {
        const other = items[at];
        if (other >= limit) break;
        // Adds 1 only the first time that the item is counted. An `if` here would often be mispredicted.
        seen[seenCount] = other;
        seenCount += (counts[other]++ - 1) >>> 31;
      }
    }
    return seenCount;
  }

  project(item: number, witnesses: boolean, header: Header, ranks: Int32Array): Database {
    this.child ??= new IdLists();
    const { ids, child } = this;
    const { items, starts } = this.baskets;
    const limit = witnesses ? this.size : item;
    child.baskets.clear(header, this.lasts[item] - this.firsts[item]);
    for (let i = this.firsts[item], last = this.lasts[item]; i < last; i++) {
      child.baskets.add(items, starts[ids[i]], starts[ids[i] + 1], limit, ranks);
    }
    return child.transpose(header);
  }

  frequentRun(open: number, minCount: number): number {
    const { ids } = this;
    const { items, starts } = this.baskets;
    const reaching = this.work.fill(0, 0, open);
    for (let i = 0; i < this.lasts[0]; i++) {
      const start = starts[ids[i]];
      const length = Math.min(starts[ids[i] + 1] - start, open);
      for (let item = 1; item < length && items[start + item] === item; item++) reaching[item]++;
    }
    let run = 1;
    while (run < open && reaching[run] >= minCount) run++;
    return run;
  }

  /** An item's baskets lie scattered. In a loop with no branch to mispredict, their cache misses overlap. */
  private prefetch(item: number): void {
    const { ids } = this;
    const { items, starts } = this.baskets;
    let read = 0;
    for (let i = this.firsts[item], last = this.lasts[item]; i < last; i++) {
      read ^= items[starts[ids[i]]] ^ items[starts[ids[i] + 1] - 1];
    }
    this.prefetched = read;
  }

  private reserve({ size, counts }: Header): void {
    this.firsts = scratch(this.firsts, size);
    this.lasts = scratch(this.lasts, size);
    this.work = scratch(this.work, Math.max(size, this.baskets.count));
    let total = 0;
    for (let item = 0; item < size; item++) {
      this.firsts[item] = total;
      this.lasts[item] = total;
      total += counts[item];
    }
    this.ids = scratch(this.ids, total);
  }

  private deliver(): void {
    const { ids, lasts, work } = this;
    const { items, starts, count } = this.baskets;
    for (let basket = 0, at = 0; basket < count; basket++) {
      work[basket] = at;
      for (const end = starts[basket + 1]; at < end; at++) ids[lasts[items[at]]++] = basket;
    }
  }

  /** Writing the baskets back from the id lists, item by item, puts each in order with no comparison. */
  private sortBaskets(): void {
    const { ids, firsts, lasts, work, size } = this;
    const { items } = this.baskets;
    for (let item = 0; item < size; item++) {
      for (let i = firsts[item], last = lasts[item]; i < last; i++) items[work[ids[i]]++] = item;
    }
  }
}

export function eclatDatabase({ baskets, header, ranks }: Root): Database {
  const { items, starts, itemCount } = baskets;
  const count = listCount(baskets);
  const lists = new IdLists();
  lists.baskets.clear(header, count);
  for (let basket = 0; basket < count; basket++) {
    lists.baskets.add(items, starts[basket], starts[basket + 1], itemCount, ranks);
  }
  return lists.transpose(header);
}
