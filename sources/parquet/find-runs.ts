import { withRoom } from "../../schemas/data/item-lists.js";

/** Each array has one more entry, for where the last run ends. */
export interface FoundRuns {
  count: number;
  /** Among the items that were written. */
  starts: Int32Array;
  firstRows: Int32Array;
}

const found: FoundRuns = { count: 0, starts: new Int32Array(0), firstRows: new Int32Array(0) };

/**
 * Writes the item of each row that has one to `out`, and starts a run wherever the code of either key changes.
 * The next call overwrites the result.
 */
export function findRuns(
  codes: Int32Array,
  itemOf: Int32Array,
  [baskets, times]: readonly [Int32Array, Int32Array],
  out: Int32Array,
): FoundRuns {
  found.starts = withRoom(found.starts, codes.length + 1);
  found.firstRows = withRoom(found.firstRows, codes.length + 1);
  const { starts, firstRows } = found;
  let [count, used, lastBasket, lastTime] = [0, 0, -1, -1];
  for (let row = 0; row < codes.length; row++) {
    const item = itemOf[codes[row]];
    if (item < 0) continue;
    const basket = baskets[row];
    const time = times[row];
    if (basket !== lastBasket || time !== lastTime) {
      starts[count] = used;
      firstRows[count++] = row;
      lastBasket = basket;
      lastTime = time;
    }
    out[used++] = item;
  }
  starts[count] = used;
  firstRows[count] = codes.length;
  found.count = count;
  return found;
}
