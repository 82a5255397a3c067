import { withRoom } from "../../schemas/data/item-lists.js";
import { hashPair } from "./hash.js";

/** Numbers pairs of integers 0, 1, 2, ... in the order they are first met. */
export class PairTable {
  /** Each holds a pair's number plus one. */
  private slots: Int32Array = new Int32Array(64);
  private pairs: Int32Array = new Int32Array(64);
  size: number = 0;

  first(pair: number): number {
    return this.pairs[2 * pair];
  }

  second(pair: number): number {
    return this.pairs[2 * pair + 1];
  }

  /** The pair's number, or -1. */
  find(first: number, second: number): number {
    return this.slots[this.slotOf(first, second)] - 1;
  }

  /** The pair's number; it is added if it is new. */
  intern(first: number, second: number): number {
    const slot = this.slotOf(first, second);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const pair = this.size++;
    this.pairs = withRoom(this.pairs, 2 * this.size);
    this.pairs[2 * pair] = first;
    this.pairs[2 * pair + 1] = second;
    this.slots[slot] = this.size;
    if (2 * this.size > this.slots.length) this.grow();
    return pair;
  }

  private slotOf(first: number, second: number): number {
    const { slots, pairs } = this;
    const wrap = slots.length - 1;
    for (let slot = hashPair(first, second) & wrap; ; slot = (slot + 1) & wrap) {
      const entry = slots[slot];
      if (entry === 0 || (pairs[2 * entry - 2] === first && pairs[2 * entry - 1] === second)) return slot;
    }
  }

  private grow(): void {
    const slots = new Int32Array(2 * this.slots.length);
    const wrap = slots.length - 1;
    for (let pair = 0; pair < this.size; pair++) {
      let slot = hashPair(this.first(pair), this.second(pair)) & wrap;
      while (slots[slot] !== 0) slot = (slot + 1) & wrap;
      slots[slot] = pair + 1;
    }
    this.slots = slots;
  }
}
