import { type Itemsets, listCount } from "../schemas/data/item-lists.js";

const SHORT_RANGE = 24;

/** Result order: count descending, then size, then items. */
export function sortItemsets(itemsets: Itemsets): Itemsets {
  const { starts, items, counts } = itemsets;
  const total = listCount(itemsets);
  const order = new Int32Array(total);
  for (let index = 0; index < total; index++) order[index] = index;
  const keys = new Int32Array(total);

  /**
   * Itemsets sort as the sequences (minus count, size, items...) do. This is element `depth` of one sequence.
   */
  function keyOf(index: number, depth: number): number {
    if (depth === 0) return -counts[index];
    return depth === 1 ? starts[index + 1] - starts[index] : items[starts[index] + depth - 2];
  }

  function isBefore(a: number, b: number, depth: number): boolean {
    for (let at = depth; at < 2 + starts[a + 1] - starts[a]; at++) {
      const difference = keyOf(a, at) - keyOf(b, at);
      if (difference !== 0) return difference < 0;
    }
    return false;
  }

  /**
   * Sorts by one element at a time, which reads each item once. Comparing whole itemsets would read it often.
   */
  function sortRange(start: number, end: number, depth: number): void {
    if (end - start <= SHORT_RANGE) {
      for (let next = start + 1; next < end; next++) {
        const index = order[next];
        let at = next;
        for (; at > start && isBefore(index, order[at - 1], depth); at--) order[at] = order[at - 1];
        order[at] = index;
      }
      return;
    }
    for (let at = start; at < end; at++) keys[at] = keyOf(order[at], depth);
    sortByKeys(order, keys, start, end);
    for (let from = start, to = start; from < end; from = to) {
      while (to < end && keys[to] === keys[from]) to++;
      if (to - from > 1) sortRange(from, to, depth + 1);
    }
  }

  sortRange(0, total, 0);
  return inOrder(itemsets, order);
}

/** Quicksort that sets equal keys aside, as most keys here are equal to many others. */
function sortByKeys(order: Int32Array, keys: Int32Array, start: number, end: number): void {
  while (end - start > 1) {
    const pivot = keys[start + Math.floor(Math.random() * (end - start))];
    let [below, at, above] = [start, start, end];
    while (at < above) {
      const key = keys[at];
      if (key === pivot) {
        at++;
        continue;
      }
      const other = key < pivot ? below++ : --above;
      const index = order[at];
      keys[at] = keys[other];
      order[at] = order[other];
      keys[other] = key;
      order[other] = index;
      if (key < pivot) at++;
    }
    sortByKeys(order, keys, start, below);
    start = above;
  }
}

function inOrder({ starts, items, counts }: Itemsets, order: Int32Array): Itemsets {
  const sorted = {
    starts: new Int32Array(order.length + 1),
    items: new Int32Array(starts[order.length]),
    counts: new Float64Array(order.length),
  };
  let used = 0;
  for (let rank = 0; rank < order.length; rank++) {
    const index = order[rank];
    for (let at = starts[index]; at < starts[index + 1]; at++) sorted.items[used++] = items[at];
    sorted.starts[rank + 1] = used;
    sorted.counts[rank] = counts[index];
  }
  return sorted;
}
