import type { Header } from "./header.js";

/** Scratch space that one projection after another uses. */
export class Tally {
  /** How often each item occurs beside the chosen one. All zeros between projections. */
  readonly counts: Int32Array;
  /** The items with a count, so that sparse data never pays for a sweep over all of them. */
  readonly seen: Int32Array;
  /** For each item seen, its rank in the projection, or -1 where it is dropped. */
  readonly ranks: Int32Array;
  /** A layout that needs no ranks to project may leave out the items with a lower count than this. */
  minCount: number = 1;

  constructor(items: number) {
    this.counts = new Int32Array(items);
    this.seen = new Int32Array(items + 1);
    this.ranks = new Int32Array(items);
  }
}

/**
 * The baskets that hold the current prefix, in a miner's own layout, with items known by rank. An item's
 * branch takes in the items ranked before it, and with `witnesses` also those after. A database keeps one
 * child and fills it again for each branch, so a search allocates by its depth and not by its size.
 */
export interface Database {
  /** Counts the items beside `item` into the tally, and returns how many it saw. */
  countBeside(item: number, witnesses: boolean, tally: Tally): number;
  /** The baskets that hold `item`, cut down to the items of `header`. */
  project(item: number, witnesses: boolean, header: Header, ranks: Int32Array): Database;
  /** The largest `n`, from 1 to `open`, for which the first `n` items are frequent together. */
  frequentRun(open: number, minCount: number): number;
  /** Like `project`, for a layout that can hand over a few items as one bit mask a basket. */
  pack?(item: number, ranks: Int32Array, into: MaskSink): void;
}

export interface MaskSink {
  add(mask: number, weight: number): void;
}
