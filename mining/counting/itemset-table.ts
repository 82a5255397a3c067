import { type ItemLists, type Itemsets, listCount, withRoom } from "../../schemas/data/item-lists.js";
import { fold, scramble } from "./hash.js";

/** Numbers ascending lists 0, 1, 2, ... in the order they are first met, and finds them again by hash. */
export class ItemsetTable {
  private starts: Int32Array = new Int32Array(1);
  private items: Int32Array = new Int32Array(0);
  /** Pairs of a hash and a list's number plus one. The hash spares most comparisons of items. */
  private slots: Int32Array = new Int32Array(32);
  size: number = 0;

  /** A table of lists that are all different. It reads them in place, and never writes to them. */
  static of(lists: ItemLists): ItemsetTable {
    const { starts, items } = lists;
    const table = new ItemsetTable();
    table.size = listCount(lists);
    table.starts = starts;
    table.items = items.subarray(0, starts[table.size]);
    table.slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * table.size + 32)));
    for (let index = 0; index < table.size; index++) {
      table.place(hashOf(items, starts[index], starts[index + 1]), index + 1);
    }
    return table;
  }

  /** The number of the list `items[start .. end)`, or -1. */
  find(items: Int32Array, start: number, end: number): number {
    const { slots } = this;
    const hash = hashOf(items, start, end);
    const wrap = slots.length - 2;
    for (let slot = (hash << 1) & wrap; slots[slot + 1] !== 0; slot = (slot + 2) & wrap) {
      if (slots[slot] === hash && this.equals(slots[slot + 1] - 1, items, start, end)) {
        return slots[slot + 1] - 1;
      }
    }
    return -1;
  }

  /** The number of the list `items[start .. end)`, which is added if it is new. */
  intern(items: Int32Array, start: number, end: number): number {
    const known = this.find(items, start, end);
    if (known >= 0) return known;
    let used = this.starts[this.size];
    this.items = withRoom(this.items, used + end - start);
    for (let at = start; at < end; at++) this.items[used++] = items[at];
    this.starts = withRoom(this.starts, this.size + 2);
    this.starts[++this.size] = used;
    if (4 * this.size > this.slots.length) this.grow();
    this.place(hashOf(items, start, end), this.size);
    return this.size - 1;
  }

  lists(): ItemLists {
    return {
      starts: this.starts.subarray(0, this.size + 1),
      items: this.items.subarray(0, this.starts[this.size]),
    };
  }

  private equals(index: number, items: Int32Array, start: number, end: number): boolean {
    let own = this.starts[index];
    if (this.starts[index + 1] - own !== end - start) return false;
    for (let at = start; at < end; at++) if (this.items[own++] !== items[at]) return false;
    return true;
  }

  private place(hash: number, entry: number): void {
    const wrap = this.slots.length - 2;
    let slot = (hash << 1) & wrap;
    while (this.slots[slot + 1] !== 0) slot = (slot + 2) & wrap;
    this.slots[slot] = hash;
    this.slots[slot + 1] = entry;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2) {
      if (old[slot + 1] !== 0) this.place(old[slot], old[slot + 1]);
    }
  }
}

function hashOf(items: Int32Array, start: number, end: number): number {
  let hash = 1;
  for (let at = start; at < end; at++) hash = fold(hash, items[at]);
  return scramble(hash);
}

/** Sums the counts of equal ascending lists, which keep the order in which they were first met. */
export class Tally {
  private readonly table: ItemsetTable = new ItemsetTable();
  private counts: Float64Array = new Float64Array(16);

  /** Adds `count` to one list of `lists`, and gives its number in the tally. */
  add({ starts, items }: ItemLists, index: number, count: number): number {
    const entry = this.table.intern(items, starts[index], starts[index + 1]);
    this.counts = withRoom(this.counts, entry + 1);
    this.counts[entry] += count;
    return entry;
  }

  build(): Itemsets {
    return { ...this.table.lists(), counts: this.counts.subarray(0, this.table.size) };
  }
}
