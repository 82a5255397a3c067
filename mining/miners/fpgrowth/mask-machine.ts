import { withRoom } from "../../../schemas/data/item-lists.js";
import type { Query } from "../../query.js";
import { bitCount, EMPTY, scratch } from "../bits.js";
import type { Collector } from "../collectors/collector.js";
import type { MaskSink } from "../search/database.js";
import type { Header } from "../search/header.js";

export const MASK_ITEMS = 32;

/**
 * Finishes a branch of FP-Growth once its items fit in a word. A path is then one bit mask with a weight,
 * dropping items is an AND, and paths that have become equal merge, as they would in a tree.
 */
export class MaskMachine implements MaskSink {
  private readonly found: Collector;
  private readonly minCount: number;
  private readonly minSize: number;
  private readonly maxSize: number;
  /** Pairs of mask and weight. Each conditional pattern base lies right after its parent's. */
  private paths: Int32Array = new Int32Array(16);
  private loaded: number = 0;
  /** The items' counts, 32 for each depth. */
  private readonly counts: Int32Array = new Int32Array(MASK_ITEMS * (MASK_ITEMS + 1));
  private names: Int32Array = EMPTY;
  /**
   * Where each mask was put, by hash. A lookup checks that the mask is still there, so this never needs
   * clearing.
   */
  private places: Int32Array = EMPTY;
  /** The weight of the paths that had every item, in the last `merge`. */
  private complete: number = 0;

  constructor(query: Query, found: Collector) {
    this.found = found;
    this.minCount = found.floor;
    this.minSize = Math.min(query.minSize, 2 ** 30 - 1);
    this.maxSize = Math.min(query.maxSize, 2 ** 30 - 1);
  }

  add(mask: number, weight: number): void {
    if (this.loaded === this.paths.length) this.paths = withRoom(this.paths, this.loaded + 2);
    this.paths[this.loaded++] = mask;
    this.paths[this.loaded++] = weight;
  }

  /** Reports the prefix, which has `count`, and all its extensions in the paths added since the last call. */
  mine(header: Header, count: number): void {
    const items = (-1 >>> (MASK_ITEMS - header.size)) | 0;
    this.names = header.names;
    for (let item = 0; item < header.size; item++) this.counts[item] = header.counts[item];
    this.places = scratch(this.places, 4 * this.loaded);
    const end = this.merge(0, this.loaded, 0, items);
    this.loaded = 0;
    this.grow(0, end, items, count, 0);
  }

  /** Takes the rarest item, mines its branch, drops it from the paths, and so on until none is left. */
  private grow(start: number, stop: number, items: number, count: number, level: number): void {
    const { found, minCount } = this;
    const { height, fixed } = found;
    let end = stop;
    let left = items;
    // If the remaining items are frequent together, so is every subset of them: when only counting, stop
    // here.
    while (left !== 0 && !(found.countsOnly && this.complete >= minCount)) {
      if (height + bitCount(left) < this.minSize) return;
      const item = this.rarest(left, level);
      left ^= 1 << item;
      found.addFixed(this.names[item]);
      if (left === 0 || fixed + 1 === this.maxSize) found.report(this.counts[level + item], 0);
      else {
        this.branch(start, end, item, left, level);
        end = this.merge(start, end, start, left);
      }
      found.backTo(height, fixed);
    }
    found.report(count, bitCount(left));
  }

  private branch(start: number, end: number, item: number, others: number, level: number): void {
    const { found, counts } = this;
    const count = counts[level + item];
    const next = level + MASK_ITEMS;
    const selectedEnd = this.select(start, end, item, others, next);
    let frequent = 0;
    for (let rest = others; rest !== 0; rest &= rest - 1) {
      const other = lowest(rest);
      const together = counts[next + other];
      if (together === count) found.addOptional(this.names[other]);
      else if (together >= this.minCount) frequent |= 1 << other;
    }
    if (frequent === 0) found.report(count, 0);
    else this.grow(end, this.merge(end, selectedEnd, end, frequent), frequent, count, next);
  }

  /** Copies the paths that have `item` to `end`, and counts the `others` in them. Returns where they end. */
  private select(start: number, end: number, item: number, others: number, level: number): number {
    if (2 * end - start > this.paths.length) this.paths = withRoom(this.paths, 2 * end - start);
    const { paths, counts } = this;
    const count = counts[level - MASK_ITEMS + item];
    for (let rest = others; rest !== 0; rest &= rest - 1) counts[level + lowest(rest)] = count;
    let to = end;
    for (let at = start; at < end; at += 2) {
      const mask = paths[at];
      if ((mask & (1 << item)) === 0) continue;
      const weight = paths[at + 1];
      paths[to++] = mask;
      paths[to++] = weight;
      // Counts down by the items that are missing: on dense data those are the few.
      for (let rest = others & ~mask; rest !== 0; rest &= rest - 1) counts[level + lowest(rest)] -= weight;
    }
    return to;
  }

  /** Cuts paths down to `items` and merges equal ones. A hash collision only leaves two apart, so none is resolved. */
  private merge(start: number, end: number, target: number, items: number): number {
    const { paths, places } = this;
    const shift = Math.clz32(end - start) - 1;
    let complete = 0;
    let to = target;
    for (let at = start; at < end; at += 2) {
      const mask = paths[at] & items;
      const weight = paths[at + 1];
      if (mask === items) complete += weight;
      const slot = Math.imul(mask, 0x9e3779b1) >>> shift;
      const place = places[slot];
      if (place >= target && place < to && paths[place] === mask) paths[place + 1] += weight;
      else {
        places[slot] = to;
        paths[to++] = mask;
        paths[to++] = weight;
      }
    }
    this.complete = complete;
    return to;
  }

  private rarest(items: number, level: number): number {
    const { counts } = this;
    let best = lowest(items);
    for (let rest = items & (items - 1); rest !== 0; rest &= rest - 1) {
      if (counts[level + lowest(rest)] <= counts[level + best]) best = lowest(rest);
    }
    return best;
  }
}

function lowest(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}
