import { type ItemLists, type Itemsets, ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import { sortEach } from "../renumber.js";

export function noItemsets(): Itemsets {
  return new ListBuilder().build();
}

/** Each item whose count is above 0, as an itemset. */
export function occurringItems(itemCounts: Int32Array): Itemsets {
  const items = indicesWhere(itemCounts.length, (item) => itemCounts[item] > 0);
  const offsets = new Int32Array(items.length + 1).map((_, index) => index);
  return { offsets, items, counts: new Float64Array(items).map((item) => itemCounts[item]) };
}

export function sizeAt({ offsets }: ItemLists, index: number): number {
  return offsets[index + 1] - offsets[index];
}

export function longestSize(lists: ItemLists): number {
  let longest = 0;
  for (let index = 0; index < listCount(lists); index++) longest = Math.max(longest, sizeAt(lists, index));
  return longest;
}

export function highestOf(values: ArrayLike<number>): number {
  let highest = 0;
  for (let i = 0; i < values.length; i++) highest = Math.max(highest, values[i]);
  return highest;
}

export function holdsAll({ offsets, items }: ItemLists, index: number, wanted: readonly number[]): boolean {
  for (const item of wanted) {
    let at = offsets[index];
    while (at < offsets[index + 1] && items[at] !== item) at++;
    if (at === offsets[index + 1]) return false;
  }
  return true;
}

/** Pushes the items of one list, without the view that `listAt` would allocate. */
export function pushList(builder: ListBuilder, { offsets, items }: ItemLists, index: number): void {
  for (let at = offsets[index]; at < offsets[index + 1]; at++) builder.push(items[at]);
}

/** The lists at `indices`, in that order. */
export function pickLists({ offsets, items }: ItemLists, indices: ArrayLike<number>): ItemLists {
  const starts = new Int32Array(indices.length + 1);
  for (let i = 0; i < indices.length; i++) {
    starts[i + 1] = starts[i] + offsets[indices[i] + 1] - offsets[indices[i]];
  }
  const picked = new Int32Array(starts[indices.length]);
  for (let i = 0; i < indices.length; i++) {
    for (let to = starts[i], from = offsets[indices[i]]; to < starts[i + 1]; ) picked[to++] = items[from++];
  }
  return { offsets: starts, items: picked };
}

export function pickValues(values: Float64Array, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

/** The numbers below `length` that pass `keep`, ascending. */
export function indicesWhere(length: number, keep: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(length);
  let kept = 0;
  for (let index = 0; index < length; index++) if (keep(index)) indices[kept++] = index;
  return indices.subarray(0, kept);
}

export function itemsetsWhere(itemsets: Itemsets, keep: (index: number) => boolean): Itemsets {
  const indices = indicesWhere(listCount(itemsets), keep);
  if (indices.length === listCount(itemsets)) return itemsets;
  return { ...pickLists(itemsets, indices), counts: pickValues(itemsets.counts, indices) };
}

export function atLeast(itemsets: Itemsets, minCount: number): Itemsets {
  return itemsetsWhere(itemsets, (index) => itemsets.counts[index] >= minCount);
}

export function concatItemsets(parts: readonly Itemsets[]): Itemsets {
  if (parts.length === 1) return parts[0];
  const counts = new Float64Array(parts.reduce((sum, part) => sum + listCount(part), 0));
  const items = new Int32Array(parts.reduce((sum, part) => sum + part.offsets[listCount(part)], 0));
  const offsets = new Int32Array(counts.length + 1);
  let lists = 0;
  for (const part of parts) {
    const start = offsets[lists];
    counts.set(part.counts, lists);
    items.set(part.items.subarray(0, part.offsets[listCount(part)]), start);
    for (let index = 1; index < part.offsets.length; index++) offsets[++lists] = start + part.offsets[index];
  }
  return { offsets, items, counts };
}

/** Orders two ascending lists: the shorter first, then by the first item that differs. */
export function compareLists({ offsets, items }: ItemLists, a: number, b: number): number {
  const size = offsets[a + 1] - offsets[a];
  let order = size - (offsets[b + 1] - offsets[b]);
  for (let i = 0; order === 0 && i < size; i++) order = items[offsets[a] + i] - items[offsets[b] + i];
  return order;
}

export function sortLists(lists: ItemLists): ItemLists {
  const order = Array.from({ length: listCount(lists) }, (_, index) => index);
  order.sort((a, b) => compareLists(lists, a, b));
  return pickLists(lists, order);
}

/** A copy in which each list ascends. `numberOf` renumbers the items, and drops those it has no number for. */
export function ascendingLists(lists: ItemLists, numberOf?: Int32Array): ItemLists {
  const offsets = new Int32Array(lists.offsets.length);
  const items = new Int32Array(lists.items.length);
  let used = 0;
  for (let index = 0; index < listCount(lists); index++) {
    for (let at = lists.offsets[index]; at < lists.offsets[index + 1]; at++) {
      const item = lists.items[at];
      const renumbered = numberOf === undefined ? item : item < numberOf.length ? numberOf[item] : -1;
      if (renumbered >= 0) items[used++] = renumbered;
    }
    offsets[index + 1] = used;
  }
  const sorted = sortEach({ ...noItemsets(), offsets, items: items.subarray(0, used) });
  return { offsets, items: sorted.items };
}
