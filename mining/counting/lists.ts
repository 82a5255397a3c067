import { type ItemLists, type Itemsets, ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import { sortEach } from "../renumber.js";

export function noItemsets(): Itemsets {
  return new ListBuilder().build();
}

/** Each item whose count is above 0, as an itemset. */
export function occurringItems(itemCounts: Int32Array): Itemsets {
  const items = indicesWhere(itemCounts.length, (item) => itemCounts[item] > 0);
  const starts = new Int32Array(items.length + 1).map((_, index) => index);
  return { starts, items, counts: new Float64Array(items).map((item) => itemCounts[item]) };
}

export function sizeAt({ starts }: ItemLists, index: number): number {
  return starts[index + 1] - starts[index];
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

export function holdsAll({ starts, items }: ItemLists, index: number, wanted: readonly number[]): boolean {
  for (const item of wanted) {
    let at = starts[index];
    while (at < starts[index + 1] && items[at] !== item) at++;
    if (at === starts[index + 1]) return false;
  }
  return true;
}

/** Pushes the items of one list, without the view that `listAt` would allocate. */
export function pushList(builder: ListBuilder, { starts, items }: ItemLists, index: number): void {
  for (let at = starts[index]; at < starts[index + 1]; at++) builder.push(items[at]);
}

/** The lists at `indices`, in that order. */
export function pickLists({ starts, items }: ItemLists, indices: ArrayLike<number>): ItemLists {
  const pickedStarts = new Int32Array(indices.length + 1);
  for (let i = 0; i < indices.length; i++) {
    pickedStarts[i + 1] = pickedStarts[i] + starts[indices[i] + 1] - starts[indices[i]];
  }
  const picked = new Int32Array(pickedStarts[indices.length]);
  for (let i = 0; i < indices.length; i++) {
    for (let to = pickedStarts[i], from = starts[indices[i]]; to < pickedStarts[i + 1]; )
      picked[to++] = items[from++];
  }
  return { starts: pickedStarts, items: picked };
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
  const items = new Int32Array(parts.reduce((sum, part) => sum + part.starts[listCount(part)], 0));
  const starts = new Int32Array(counts.length + 1);
  let lists = 0;
  for (const part of parts) {
    const start = starts[lists];
    counts.set(part.counts, lists);
    items.set(part.items.subarray(0, part.starts[listCount(part)]), start);
    for (let index = 1; index < part.starts.length; index++) starts[++lists] = start + part.starts[index];
  }
  return { starts, items, counts };
}

/** Orders two ascending lists: the shorter first, then by the first item that differs. */
export function compareLists({ starts, items }: ItemLists, a: number, b: number): number {
  const size = starts[a + 1] - starts[a];
  let order = size - (starts[b + 1] - starts[b]);
  for (let i = 0; order === 0 && i < size; i++) order = items[starts[a] + i] - items[starts[b] + i];
  return order;
}

export function sortLists(lists: ItemLists): ItemLists {
  const order = Array.from({ length: listCount(lists) }, (_, index) => index);
  order.sort((a, b) => compareLists(lists, a, b));
  return pickLists(lists, order);
}

/** A copy in which each list ascends. `numberOf` renumbers the items, and drops those it has no number for. */
export function ascendingLists(lists: ItemLists, numberOf?: Int32Array): ItemLists {
  const starts = new Int32Array(lists.starts.length);
  const items = new Int32Array(lists.items.length);
  let used = 0;
  for (let index = 0; index < listCount(lists); index++) {
    for (let at = lists.starts[index]; at < lists.starts[index + 1]; at++) {
      const item = lists.items[at];
      const renumbered = numberOf === undefined ? item : item < numberOf.length ? numberOf[item] : -1;
      if (renumbered >= 0) items[used++] = renumbered;
    }
    starts[index + 1] = used;
  }
  const sorted = sortEach({ ...noItemsets(), starts, items: items.subarray(0, used) });
  return { starts, items: sorted.items };
}
