import type { ItemsetSink, Itemsets } from "../../schemas/data/item-lists.js";
import { assertListable } from "../limits.js";

/** Writes itemsets into arrays that have room for exactly those that `bySize` counts. */
export class ArraySink implements ItemsetSink {
  readonly itemsets: Itemsets;
  private written: number = 0;

  constructor(bySize: readonly (number | bigint)[]) {
    let [count, items] = [0, 0];
    for (let size = 1; size <= bySize.length; size++) {
      count += Number(bySize[size - 1]);
      items += size * Number(bySize[size - 1]);
    }
    assertListable(items);
    this.itemsets = {
      starts: new Int32Array(count + 1),
      items: new Int32Array(items),
      counts: new Float64Array(count),
    };
  }

  take(from: Int32Array, size: number, count: number): void {
    const { starts, items, counts } = this.itemsets;
    const start = starts[this.written];
    for (let at = 0; at < size; at++) items[start + at] = from[at];
    counts[this.written++] = count;
    starts[this.written] = start + size;
  }
}
