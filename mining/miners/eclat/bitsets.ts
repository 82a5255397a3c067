import { bitCount, EMPTY, scratch } from "../bits.js";
import type { Database, Tally } from "../search/database.js";
import type { Header } from "../search/header.js";
import type { RankedBaskets } from "./ranked-baskets.js";

/** Eclat on dense data: each item has one bit a basket, and two items meet in the AND of their words. */
export class Bitsets implements Database {
  /** Item `i` has the `words` words from `i * stride`. */
  private bits: Int32Array = EMPTY;
  private words: number = 0;
  private stride: number = 0;
  private size: number = 0;
  private child: Bitsets | null = null;

  load({ items, starts, count }: RankedBaskets, size: number): void {
    const words = (count + 31) >>> 5;
    this.shape(size, words);
    this.words = words;
    const bits = this.bits.fill(0, 0, size * words);
    for (let basket = 0, at = 0; basket < count; basket++) {
      const word = basket >>> 5;
      const bit = 1 << (basket & 31);
      for (const end = starts[basket + 1]; at < end; at++) bits[items[at] * words + word] |= bit;
    }
  }

  countBeside(item: number, witnesses: boolean, { counts, seen, minCount }: Tally): number {
    const { bits, words, stride } = this;
    const own = item * stride;
    const limit = witnesses ? this.size : item;
    let seenCount = 0;
    for (let other = 0; other < limit; other++) {
      const theirs = other * stride;
      let count = 0;
      for (let word = 0; word < words; word++) {
        const both = bits[own + word] & bits[theirs + word];
        if (both !== 0) count += bitCount(both);
      }
      if (count < minCount) continue;
      counts[other] = count;
      seen[seenCount++] = other;
    }
    return seenCount;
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
