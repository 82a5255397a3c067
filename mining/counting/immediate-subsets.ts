import { type ItemLists, listCount } from "../../schemas/data/item-lists.js";
import { ItemsetTable } from "./itemset-table.js";
import { longestSize } from "./lists.js";

/** Calls `visit` for every list of `larger` and every list of `smaller` that lacks just one of its items. */
export function forEachImmediateSubset(
  larger: ItemLists,
  smaller: ItemLists,
  visit: (superset: number, subset: number) => void,
): void {
  const { starts, items } = larger;
  const table = ItemsetTable.of(smaller);
  const rest = new Int32Array(longestSize(larger));
  for (let index = 0; index < listCount(larger); index++) {
    const start = starts[index];
    const size = starts[index + 1] - start;
    for (let i = 1; i < size; i++) rest[i - 1] = items[start + i];
    for (let gap = 0; gap < size; gap++) {
      const subset = table.find(rest, 0, size - 1);
      if (subset >= 0) visit(index, subset);
      rest[gap] = items[start + gap];
    }
  }
}
