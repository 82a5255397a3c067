import type { Fraction } from "../../schemas/data/fraction.js";
import { type Itemsets, withRoom } from "../../schemas/data/item-lists.js";
import type { CountOf } from "./subset-counts.js";

/** One itemset cut into the two sides of a rule, both ascending. It is reused, as there are millions of cuts. */
export class Split {
  left: Int32Array = new Int32Array(16);
  right: Int32Array = new Int32Array(16);
  leftSize: number = 0;
  rightSize: number = 0;
  count: number = 0;
  /** Valid once `isConfident` has been called for the present cut. */
  leftCount: number = 0;
  private maxLeftCount: number = 0;
  private readonly countOf: CountOf;
  private readonly minConfidence: Fraction;
  /** The items that may move to the right, or null for all. */
  private readonly movable: ReadonlySet<number> | null;

  constructor(countOf: CountOf, minConfidence: Fraction, movable?: readonly number[]) {
    this.movable = movable === undefined ? null : new Set(movable);
    this.countOf = countOf;
    this.minConfidence = minConfidence;
  }

  /** Starts on an itemset, with all of it on the left. */
  load({ starts, items, counts }: Itemsets, index: number): void {
    this.leftSize = starts[index + 1] - starts[index];
    this.rightSize = 0;
    this.left = withRoom(this.left, this.leftSize);
    this.right = withRoom(this.right, this.leftSize);
    for (let i = 0; i < this.leftSize; i++) this.left[i] = items[starts[index] + i];
    if (counts[index] === this.count) return;
    this.count = counts[index];
    const { numerator, denominator } = this.minConfidence;
    this.maxLeftCount = numerator > 0n ? Number((BigInt(this.count) * denominator) / numerator) : Infinity;
  }

  isConfident(): boolean {
    this.leftCount = this.countOf(this.left, this.leftSize);
    return this.leftCount <= this.maxLeftCount;
  }

  countRight(): number {
    return this.countOf(this.right, this.rightSize);
  }

  /** Visits each confident cut that moves up to `most` more items to the right, from index `from` on. */
  forEachConfident(most: number, visit: () => void, from: number = 0): void {
    if (most === 0 || this.leftSize < 2) return;
    for (let at = from; at < this.leftSize; at++) {
      if (this.movable?.has(this.left[at]) === false) continue;
      this.moveRight(at);
      // Moving more items to the right can only lower the confidence, so stop at a cut that fails.
      if (this.isConfident()) {
        visit();
        this.forEachConfident(most - 1, visit, at);
      }
      this.moveBack(at);
    }
  }

  /** Puts exactly the ascending `items` on the right. False when they make no rule of this itemset. */
  cutAt(items: readonly number[]): boolean {
    for (let at = 0; at < this.leftSize && this.rightSize < items.length; ) {
      if (this.left[at] === items[this.rightSize]) this.moveRight(at);
      else at++;
    }
    return this.rightSize === items.length && this.leftSize > 0;
  }

  /** Moves items to the right for as long as the rule stays confident, up to `most` of them. */
  cutGreedily(most: number): void {
    for (let at = 0; at < this.leftSize && this.leftSize > 1 && this.rightSize < most; ) {
      this.moveRight(at);
      if (this.movable?.has(this.right[this.rightSize - 1]) === false || !this.isConfident())
        this.moveBack(at++);
    }
  }

  private moveRight(at: number): void {
    const { left } = this;
    this.right[this.rightSize++] = left[at];
    this.leftSize--;
    for (let i = at; i < this.leftSize; i++) left[i] = left[i + 1];
  }

  private moveBack(at: number): void {
    const { left } = this;
    for (let i = this.leftSize++; i > at; i--) left[i] = left[i - 1];
    left[at] = this.right[--this.rightSize];
  }
}
