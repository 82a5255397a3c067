import { type ItemsetSink, type Itemsets, listCount, withRoom } from "../../schemas/data/item-lists.js";
import { FamilyWriter } from "./family-writer.js";

/**
 * Families of itemsets (see `Collector`), each as its difference from the one before, which takes a few numbers
 * however large the family is.
 */
export interface FamilyLog {
  /** Records of: count, stack entries kept, stack height, the new entries. */
  readonly chunks: readonly Int32Array[];
  readonly capacity: number;
  readonly minSize: number;
  readonly maxSize: number;
  /** How many itemsets it stands for. */
  readonly total: number;
}

/** Itemsets in no order: those of the arrays, and those of the logs. */
export interface Listed extends Itemsets {
  readonly families?: readonly FamilyLog[];
}

export function forEachItemset(listed: Listed, sink: ItemsetSink): void {
  const { starts, items, counts, families = [] } = listed;
  let itemset = new Int32Array(16);
  for (let index = 0; index < listCount(listed); index++) {
    const size = starts[index + 1] - starts[index];
    itemset = withRoom(itemset, size);
    for (let at = 0; at < size; at++) itemset[at] = items[starts[index] + at];
    sink.take(itemset, size, counts[index]);
  }
  for (const { chunks, capacity, minSize, maxSize } of families) {
    const writer = new FamilyWriter(sink, capacity, minSize, maxSize);
    for (const chunk of chunks) replay(chunk, writer);
  }
}

function replay(log: Int32Array, writer: FamilyWriter): void {
  for (let at = 0; at < log.length; ) {
    const count = log[at++];
    const kept = log[at++];
    const end = log[at++] - kept + at;
    writer.backTo(kept);
    while (at < end) writer.push(log[at++]);
    writer.writeFamily(count);
  }
}
