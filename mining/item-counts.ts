import { type Baskets, listCount } from "../schemas/data/item-lists.js";

/** For each item, the number of baskets that hold it. */
export function countItems(baskets: Baskets): Int32Array {
  const { items, starts } = baskets;
  const counts = new Int32Array(baskets.itemCount);
  const end = starts[listCount(baskets)];
  for (let at = starts[0]; at < end; at++) counts[items[at]]++;
  return counts;
}
