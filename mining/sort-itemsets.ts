import { type ItemsetSink, type Itemsets, withRoom } from "../schemas/data/item-lists.js";
import { PairTable } from "./counting/pair-table.js";
import { assertListable } from "./limits.js";
import { ArraySink } from "./listing/array-sink.js";
import { forEachItemset, type Listed } from "./listing/listed.js";
import { type NarrowItems, ShelfSorter } from "./listing/shelf-sorter.js";

/** Result order: count descending, then size, then items. */
export function sortItemsets(listed: Listed): Itemsets {
  const shelves = new Shelves(listed);
  const arrays = new ArraySink(shelves.bySize);
  shelves.pourInto(arrays);
  return arrays.itemsets;
}

/** The same order, with no need to hold the itemsets as full integers. */
export function pourSorted(listed: Listed, sink: ItemsetSink): void {
  new Shelves(listed).pourInto(sink);
}

/** Itemsets by their count and size. Each shelf holds only their items, in as few bytes as will do. */
class Shelves {
  readonly bySize: number[] = [];
  /** Numbers the shelves, by count and size. */
  private readonly kinds: PairTable = new PairTable();
  private lengths: Int32Array = new Int32Array(64);
  private highestItem: number = 1;
  private readonly ends: Int32Array;
  private readonly items: NarrowItems;

  constructor(listed: Listed) {
    forEachItemset(listed, { take: (items, size, count) => this.measure(items[size - 1], size, count) });
    this.ends = new Int32Array(this.kinds.size);
    let total = 0;
    for (let shelf = 0; shelf < this.kinds.size; shelf++) {
      const size = this.kinds.second(shelf);
      while (this.bySize.length < size) this.bySize.push(0);
      this.bySize[size - 1] += this.lengths[shelf];
      this.ends[shelf] = total;
      total += size * this.lengths[shelf];
    }
    assertListable(total);
    const Narrow =
      this.highestItem < 2 ** 8 ? Uint8Array : this.highestItem < 2 ** 16 ? Uint16Array : Int32Array;
    this.items = new Narrow(total);
    forEachItemset(listed, this);
  }

  take(from: Int32Array, size: number, count: number): void {
    const { items, ends } = this;
    const shelf = this.kinds.find(count, size);
    const start = ends[shelf];
    for (let at = 0; at < size; at++) items[start + at] = from[at];
    ends[shelf] = start + size;
  }

  pourInto(sink: ItemsetSink): void {
    const { kinds, items } = this;
    const sorter = new ShelfSorter(items, 32 - Math.clz32(this.highestItem));
    const itemset = new Int32Array(this.bySize.length);
    const shelves = Array.from(this.ends, (_, shelf) => shelf);
    shelves.sort((a, b) => kinds.first(b) - kinds.first(a) || kinds.second(a) - kinds.second(b));
    for (const shelf of shelves) {
      const [count, size, length] = [kinds.first(shelf), kinds.second(shelf), this.lengths[shelf]];
      const order = sorter.sort(this.ends[shelf] - length * size, length, size);
      for (let rank = 0; rank < length; rank++) {
        for (let at = 0, start = order[rank]; at < size; at++) itemset[at] = items[start + at];
        sink.take(itemset, size, count);
      }
    }
  }

  private measure(lastItem: number, size: number, count: number): void {
    const shelf = this.kinds.intern(count, size);
    if (shelf === this.lengths.length) this.lengths = withRoom(this.lengths, shelf + 1);
    this.lengths[shelf]++;
    if (lastItem > this.highestItem) this.highestItem = lastItem;
  }
}
