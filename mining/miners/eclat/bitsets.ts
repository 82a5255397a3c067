import { bitCount, EMPTY, scratch } from "../bits.js";
import type { Database, Tally } from "../search/database.js";
import type { Header } from "../search/header.js";

/** Eclat on dense data: each item has one bit a basket, and two items meet in the AND of their words. */
export class Bitsets implements Database {
  /** Item `i` has the `words` words from `i * stride`. */
  private bits: Int32Array = EMPTY;
  private words: number = 0;
  private stride: number = 0;
  private size: number = 0;
  private baskets: number = 0;
  private child: Bitsets | null = null;

  begin(header: Header, baskets: number): void {
    this.shape(header.size, (baskets + 31) >>> 5);
    this.bits.fill(0, 0, this.size * this.stride);
    this.baskets = 0;
  }

  /** Adds the basket `items[from .. to)`, up to its first item of at least `limit`. */
  add(items: Int32Array, from: number, to: number, limit: number, ranks: Int32Array): void {
    const { bits, stride } = this;
    const word = this.baskets >>> 5;
    const bit = 1 << this.baskets;
    let taken = 0;
    for (let at = from; at < to && items[at] < limit; at++) {
      const rank = ranks[items[at]];
      if (rank < 0) continue;
      bits[rank * stride + word] |= bit;
      taken = 1;
    }
    this.baskets += taken;
  }

  end(): void {
    this.words = (this.baskets + 31) >>> 5;
  }

  countBeside(item: number, witnesses: boolean, { counts, seen }: Tally): number {
    const { bits, words, stride } = this;
    const own = item * stride;
    const limit = witnesses ? this.size : item;
    for (let other = 0; other < limit; other++) {
      const theirs = other * stride;
      let count = 0;
      for (let word = 0; word < words; word++) count += bitCount(bits[own + word] & bits[theirs + word]);
      counts[other] = count;
      seen[other] = other;
    }
    return limit;
  }

  project(item: number, _witnesses: boolean, { size, sources }: Header): Database {
    this.child ??= new Bitsets();
    const { bits, words, stride, child } = this;
    child.shape(size, words);
    const into = child.bits;
    let kept = 0;
    for (let word = 0; word < words; word++) {
      const own = bits[item * stride + word];
      // Words with none of the item's baskets are left out, so that bitsets shrink with depth.
      if (own === 0) continue;
      for (let rank = 0; rank < size; rank++)
        into[rank * words + kept] = own & bits[sources[rank] * stride + word];
      kept++;
    }
    child.words = kept;
    return child;
  }

  frequentRun(open: number, minCount: number): number {
    const { bits, words, stride } = this;
    const common = this.size * stride;
    for (let word = 0; word < words; word++) bits[common + word] = bits[word];
    for (let run = 1; run < open; run++) {
      let count = 0;
      for (let word = 0; word < words; word++) {
        bits[common + word] &= bits[run * stride + word];
        count += bitCount(bits[common + word]);
      }
      if (count < minCount) return run;
    }
    return open;
  }

  /** One bitset more than there are items, for `frequentRun` to work in. */
  private shape(size: number, stride: number): void {
    this.size = size;
    this.stride = stride;
    this.bits = scratch(this.bits, (size + 1) * stride);
  }
}
