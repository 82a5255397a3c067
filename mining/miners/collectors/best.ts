import { ListBuilder } from "../../../schemas/data/item-lists.js";
import { tooManyItemsets } from "../../limits.js";
import type { Mined, Query } from "../../query.js";
import { addToSize, Collector, minedBy } from "./collector.js";

interface Entry {
  readonly items: readonly number[];
  readonly count: number;
}

/**
 * Keeps the first `k` itemsets in result order, and raises the floor (the lowest count of interest) to that
 * of the last. Ties cost little: the search stops below an itemset on the floor, and a family is read in
 * result order only until one of its itemsets misses the top.
 */
export class Best extends Collector {
  readonly countsOnly: boolean = false;
  readonly raisesFloor: boolean = true;
  private readonly k: number;
  /** Once it holds `k`, a heap with the last in result order on top. */
  private readonly kept: Entry[] = [];

  constructor(query: Query, k: number) {
    super(query);
    this.k = k;
  }

  report(count: number): void {
    const smallest = Math.max(this.minSize, this.fixed);
    const largest = Math.min(this.query.maxSize, this.height);
    if (count < this.floor || smallest > largest) return;
    if (this.kept.length === this.k && count === this.floor && smallest > this.kept[0].items.length) return;

    const fixed: number[] = [];
    const optional: number[] = [];
    for (let i = 0; i < this.height; i++) {
      if (this.stack[i] < 0) optional.push(~this.stack[i]);
      else fixed.push(this.stack[i]);
    }
    optional.sort(ascending);
    for (let size = smallest; size <= largest; size++) {
      const picks = Array.from({ length: size - fixed.length }, (_: unknown, i: number): number => i);
      do {
        const items = fixed.concat(picks.map((pick: number): number => optional[pick])).sort(ascending);
        if (!this.admit({ items, count })) return;
      } while (nextCombination(picks, optional.length));
    }
  }

  /** Whether the top is full, and no itemset with this item and at most this count could get in, or raise the floor. */
  shutsOut(item: number, count: number, mindsTies: boolean): boolean {
    if (this.kept.length < this.k || count > this.floor) return false;
    const last = this.kept[0].items;
    return !mindsTies || (last.length === 1 && last[0] < item);
  }

  finish(miner: Mined["miner"]): Mined {
    const lists = new ListBuilder();
    const bySize: bigint[] = [];
    for (const { items, count } of this.kept.sort(inResultOrder)) {
      if (!this.query.countOnly) lists.add(items, count);
      addToSize(bySize, items.length, 1n);
    }
    return minedBy(miner, bySize, lists.build());
  }

  private admit(entry: Entry): boolean {
    const { kept, k, query } = this;
    if (kept.length < k) {
      if (kept.push(entry) > query.maxItemsets && !query.countOnly) throw tooManyItemsets(query.maxItemsets);
      if (kept.length < k) return true;
      kept.sort(inResultOrder).reverse();
    } else if (inResultOrder(entry, kept[0]) < 0) replaceTop(kept, entry);
    else return false;
    this.floor = kept[0].count;
    return true;
  }
}

function replaceTop(heap: Entry[], entry: Entry): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && inResultOrder(heap[child + 1], heap[child]) > 0) child++;
    if (inResultOrder(heap[child], entry) < 0) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = entry;
}

/** Steps ascending indexes below `length` to the next such choice in lexicographic order, if there is one. */
function nextCombination(picks: number[], length: number): boolean {
  let at = picks.length - 1;
  while (at >= 0 && picks[at] === length - picks.length + at) at--;
  if (at < 0) return false;
  picks[at]++;
  for (at++; at < picks.length; at++) picks[at] = picks[at - 1] + 1;
  return true;
}

function inResultOrder(a: Entry, b: Entry): number {
  let order = b.count - a.count || a.items.length - b.items.length;
  for (let i = 0; order === 0 && i < a.items.length; i++) order = a.items[i] - b.items[i];
  return order;
}

function ascending(a: number, b: number): number {
  return a - b;
}
