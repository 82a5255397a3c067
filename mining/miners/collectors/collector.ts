import type { Itemsets } from "../../../schemas/data/item-lists.js";
import type { Mined, Query } from "../../query.js";

/**
 * The prefix of a search, as a stack, and what becomes of it when it is reported. A prefix stands for a family
 * of itemsets with one count: its fixed items with any subset of its optional ones.
 */
export abstract class Collector {
  /** Whether the items and counts of the itemsets go unread. */
  abstract readonly countsOnly: boolean;
  abstract readonly raisesFloor: boolean;
  /** The lowest count that is still of interest. */
  floor: number;
  height: number = 0;
  fixed: number = 0;
  protected readonly query: Query;
  protected readonly minSize: number;
  /** A fixed item as itself, an optional one as its complement. */
  protected stack: Int32Array = new Int32Array(0);
  /** The lowest that the stack has been since a subclass last set this. */
  protected untouched: number = 0;

  constructor(query: Query) {
    this.query = query;
    this.floor = Math.max(query.minCount, 1);
    this.minSize = Math.max(query.minSize, 1);
  }

  reserve(items: number): void {
    this.stack = new Int32Array(items);
  }

  addFixed(item: number): void {
    this.stack[this.height++] = item;
    this.fixed++;
  }

  addOptional(item: number): void {
    this.stack[this.height++] = ~item;
  }

  backTo(height: number, fixed: number): void {
    this.height = height;
    this.fixed = fixed;
    if (height < this.untouched) this.untouched = height;
  }

  /** Collects the prefix's family. Where only counting, `free` more items are optional without being named. */
  abstract report(count: number, free: number): void;

  abstract finish(miner: Mined["miner"]): Mined;
}

/** A depth-first miner reads the baskets twice, to rank the items and to lay them out, and proposes nothing. */
export function minedBy(miner: Mined["miner"], bySize: readonly bigint[], itemsets?: Itemsets): Mined {
  return {
    itemsets: itemsets ?? {
      starts: new Int32Array(1),
      items: new Int32Array(0),
      counts: new Float64Array(0),
    },
    bySize,
    miner,
    passes: 2,
    candidates: 0,
    falsePositives: 0,
  };
}

/** Adds `count` itemsets of `size` items. */
export function addToSize(bySize: bigint[], size: number, count: bigint): void {
  while (bySize.length < size) bySize.push(0n);
  bySize[size - 1] += count;
}
