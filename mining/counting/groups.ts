import type { ItemLists } from "../../schemas/data/item-lists.js";

/** A counting sort: list `key` of the result holds, ascending, every index at which `keys` has that key. */
export function groupIndices(keys: Int32Array, keyCount: number): ItemLists {
  const starts = new Int32Array(keyCount + 1);
  for (let at = 0; at < keys.length; at++) starts[keys[at] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const items = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) items[next[keys[at]]++] = at;
  return { starts, items };
}
