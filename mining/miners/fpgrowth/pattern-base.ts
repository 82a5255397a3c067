import { EMPTY, scratch } from "../bits.js";
import type { Header } from "../search/header.js";

/** The weighted paths that a tree is about to be built from, filed under their items. */
export class PatternBase {
  /** Item `i` has `entries[firsts[i] .. lasts[i])`: paths, or for a witness pairs of path and count. */
  entries: Int32Array = EMPTY;
  firsts: Int32Array = EMPTY;
  lasts: Int32Array = EMPTY;
  weights: Int32Array = EMPTY;
  paths: number = 0;

  /** Makes room for `paths` paths, and for each witness to be added `mentions` times. */
  clear({ size, open, counts }: Header, paths: number, mentions: number): void {
    this.firsts = scratch(this.firsts, size);
    this.lasts = scratch(this.lasts, size);
    let total = 0;
    for (let item = 0; item < size; item++) {
      this.firsts[item] = total;
      this.lasts[item] = total;
      total += item < open ? Math.min(counts[item], paths) : 2 * Math.min(counts[item], mentions);
    }
    this.entries = scratch(this.entries, total);
    this.weights = scratch(this.weights, paths);
    this.paths = 0;
  }

  /** Adds a basket as a path of weight 1, with its items that are ranked before `limit`. */
  addBasket(items: Int32Array, from: number, to: number, ranks: Int32Array, limit: number): void {
    const { entries, lasts } = this;
    const path = this.paths++;
    this.weights[path] = 1;
    for (let at = from; at < to; at++) {
      const rank = ranks[items[at]];
      if (rank >= 0 && rank < limit) entries[lasts[rank]++] = path;
    }
  }
}
