import { type Baskets, type ItemLists, listAt, listCount } from "../../schemas/data/item-lists.js";
import { bitCount } from "../miners/bits.js";
import { groupIndices } from "./groups.js";
import { sizeAt } from "./lists.js";

/** An item in one basket of this many gets a bitset, which bounds all bitsets by the size of the data. */
const BITSET_SHARE = 256;

/** The baskets of each item, for counting itemsets one at a time, as they come up. */
export class BasketIndex {
  private readonly holders: ItemLists;
  private readonly bitsets: (Int32Array | null)[];
  private readonly words: Int32Array;

  constructor(baskets: Baskets) {
    const { starts, itemCount } = baskets;
    const first = starts[0];
    const items = baskets.items.subarray(first, starts[listCount(baskets)]);
    const basketAt = new Int32Array(items.length);
    for (let basket = 0; basket < listCount(baskets); basket++) {
      basketAt.fill(basket, starts[basket] - first, starts[basket + 1] - first);
    }
    const places = groupIndices(items, itemCount);
    this.holders = { starts: places.starts, items: places.items.map((at) => basketAt[at]) };
    this.bitsets = new Array(itemCount).fill(null);
    this.words = new Int32Array(Math.ceil(listCount(baskets) / 32));
  }

  /** How many baskets hold all of `items[0 .. size)`, which is not empty. */
  count(items: Int32Array, size: number): number {
    const rarest = this.rarestOf(items, size);
    const atMost = sizeAt(this.holders, rarest);
    if (size === 1) return atMost;
    if (4 * atMost < this.words.length) return this.holdersOf(items, size).length;
    const { words } = this;
    words.set(this.bitsetOf(items[0]));
    for (let i = 1; i < size; i++) {
      const bitset = this.bitsetOf(items[i]);
      for (let word = 0; word < words.length; word++) words[word] &= bitset[word];
    }
    let count = 0;
    for (let word = 0; word < words.length; word++) count += bitCount(words[word]);
    return count;
  }

  /** The baskets that hold all of `items[0 .. size)`, which is not empty. */
  holdersOf(items: Int32Array, size: number): number[] {
    const rarest = this.rarestOf(items, size);
    const { starts, items: baskets } = this.holders;
    const found: number[] = [];
    for (let at = starts[rarest]; at < starts[rarest + 1]; at++) {
      let held = 0;
      while (held < size && (items[held] === rarest || this.holds(baskets[at], items[held]))) held++;
      if (held === size) found.push(baskets[at]);
    }
    return found;
  }

  private rarestOf(items: Int32Array, size: number): number {
    let rarest = items[0];
    for (let i = 1; i < size; i++) {
      if (sizeAt(this.holders, items[i]) < sizeAt(this.holders, rarest)) rarest = items[i];
    }
    return rarest;
  }

  private holds(basket: number, item: number): boolean {
    if (sizeAt(this.holders, item) * BITSET_SHARE >= 32 * this.words.length) {
      return (this.bitsetOf(item)[basket >>> 5] & (1 << basket)) !== 0;
    }
    const { starts, items: baskets } = this.holders;
    let low = starts[item];
    for (let high = starts[item + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (baskets[middle] < basket) low = middle + 1;
      else high = middle;
    }
    return low < starts[item + 1] && baskets[low] === basket;
  }

  private bitsetOf(item: number): Int32Array {
    let bitset = this.bitsets[item];
    if (bitset === null) {
      bitset = new Int32Array(this.words.length);
      for (const basket of listAt(this.holders, item)) bitset[basket >>> 5] |= 1 << basket;
      this.bitsets[item] = bitset;
    }
    return bitset;
  }
}
