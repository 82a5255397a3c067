import { withRoom } from "../../schemas/data/item-lists.js";
import { PrefixTree, ROOT } from "../counting/prefix-tree.js";
import type { Split } from "./split.js";

/** A marker between a rule's right side and its left, which are stored as one path of the tree. */
const ARROW = Int32Array.of(-1);

/**
 * Finds the rules that add nothing to a simpler one. They must come from the smallest itemsets up. A redundant
 * rule need not be kept: whatever it would rule out, the rule that ruled it out does too.
 */
export class SimplerRules {
  private readonly tree: PrefixTree = new PrefixTree();
  private counts: Float64Array = new Float64Array(64);
  private leftCounts: Float64Array = new Float64Array(64);
  private needed: Uint8Array = new Uint8Array(16);
  length: number = 0;

  /** False when a rule admitted earlier has this right side, part of this left side, and no less confidence. */
  admit({ left, leftSize, leftCount, right, rightSize, count }: Split): boolean {
    const { tree } = this;
    const arrow = tree.insert(ARROW, 0, 1, tree.insert(right, 0, rightSize));
    const isAsConfident = (node: number): boolean =>
      this.counts[node] > 0 && isAtLeast(this.counts[node], this.leftCounts[node], count, leftCount);
    // An admitted rule is more confident than all the simpler ones. So one that lacks a single item of this left
    // side speaks for every part that lacks it, and the search is left with the parts that hold it.
    this.needed = withRoom(this.needed, leftSize).fill(0, 0, leftSize);
    for (
      let at = 0, prefix = arrow;
      at < leftSize && prefix !== ROOT;
      prefix = tree.childOf(prefix, left[at++])
    ) {
      let node = prefix;
      for (let next = at + 1; next < leftSize && node !== ROOT; next++) node = tree.childOf(node, left[next]);
      if (isAsConfident(node)) return false;
      if (this.counts[node] > 0) this.needed[at] = 1;
    }
    if (tree.someSubset(left, leftSize, isAsConfident, arrow, this.needed)) return false;
    const node = tree.insert(left, 0, leftSize, arrow);
    this.counts = withRoom(this.counts, tree.nodeCount);
    this.leftCounts = withRoom(this.leftCounts, tree.nodeCount);
    this.counts[node] = count;
    this.leftCounts[node] = leftCount;
    this.length++;
    return true;
  }
}

/** Is a/b at least c/d? */
function isAtLeast(a: number, b: number, c: number, d: number): boolean {
  return Number.isSafeInteger(a * d) ? a * d >= c * b : BigInt(a) * BigInt(d) >= BigInt(c) * BigInt(b);
}
