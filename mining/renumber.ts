import { type Baskets, type Itemsets, ListBuilder, listCount } from "../schemas/data/item-lists.js";

const DROPPED = -1;

function numbersOf(kept: ArrayLike<number>, itemCount: number): Int32Array {
  const numberOf = new Int32Array(itemCount).fill(DROPPED);
  for (let item = 0; item < kept.length; item++) numberOf[kept[item]] = item;
  return numberOf;
}

/** The baskets cut down to `kept`, in which item `kept[i]` becomes `i`. Those left empty are dropped. */
export function renumberBaskets(baskets: Baskets, kept: ArrayLike<number>): Baskets {
  const numberOf = numbersOf(kept, baskets.itemCount);
  const { starts: from, items: source } = baskets;
  const starts = new Int32Array(from.length);
  const items = new Int32Array(source.length + 1);
  let used = 0;
  let count = 0;
  for (let basket = 0; basket + 1 < from.length; basket++) {
    for (let at = from[basket], end = from[basket + 1]; at < end; at++) {
      // A dropped item is replaced by the next write. An `if` here would often be mispredicted.
      const item = numberOf[source[at]];
      items[used] = item;
      used += ~item >>> 31;
    }
    if (used > starts[count]) starts[++count] = used;
  }
  // A part of an array would take all of it to another thread.
  const fitted = (array: Int32Array, length: number): Int32Array =>
    2 * length > array.length ? array.subarray(0, length) : array.slice(0, length);
  return { starts: fitted(starts, count + 1), items: fitted(items, used), itemCount: kept.length };
}

/** The same for itemsets, whose items must all be kept. */
export function renumberItemsets(itemsets: Itemsets, kept: ArrayLike<number>, itemCount: number): Itemsets {
  const numberOf = numbersOf(kept, itemCount);
  const items = itemsets.items.slice();
  for (let at = 0; at < items.length; at++) items[at] = numberOf[items[at]];
  return sortEach({ ...itemsets, items });
}

/** Puts each list's items in ascending order, in place. Itemsets are short, so insertion sort is quickest. */
export function sortEach(itemsets: Itemsets): Itemsets {
  const { starts, items } = itemsets;
  for (let list = 0; list + 1 < starts.length; list++) {
    const start = starts[list];
    const end = starts[list + 1];
    if (end - start > 32) {
      items.subarray(start, end).sort();
      continue;
    }
    for (let next = start + 1; next < end; next++) {
      const item = items[next];
      let at = next;
      for (; at > start && items[at - 1] > item; at--) items[at] = items[at - 1];
      items[at] = item;
    }
  }
  return itemsets;
}

/** Deals the baskets out in turn, so that every partition is a fair sample. */
export function splitBaskets(baskets: Baskets, partitions: number): Baskets[] {
  return Array.from({ length: partitions }, (_, partition) => {
    const share = new ListBuilder();
    for (let basket = partition; basket < listCount(baskets); basket += partitions) {
      for (let at = baskets.starts[basket]; at < baskets.starts[basket + 1]; at++)
        share.push(baskets.items[at]);
      share.close();
    }
    const { starts, items } = share.build();
    return { starts, items, itemCount: baskets.itemCount };
  });
}
