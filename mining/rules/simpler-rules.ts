import { withRoom } from "../../schemas/data/item-lists.js";
import { ItemsetTable } from "../counting/itemset-table.js";
import { PairTable } from "../counting/pair-table.js";
import { PrefixTree } from "../counting/prefix-tree.js";
import type { Split } from "./split.js";

/** A marker between a rule's right side and its left, which are stored as one path of the tree. */
const ARROW = Int32Array.of(-1);

/**
 * Finds the rules that add nothing to a simpler one. They must come from the smallest itemsets up. A redundant
 * rule need not be kept: whatever it would rule out, the rule that ruled it out does too.
 */
export class SimplerRules {
  private readonly tree: PrefixTree = new PrefixTree();
  private readonly lefts: LeftSides = new LeftSides();
  /** Numbers the admitted rules, by their left side's number and the node of their arrow. */
  private readonly admitted: PairTable = new PairTable();
  /** The number of each node's rule, plus one. */
  private ruleAt: Int32Array = new Int32Array(64);
  private counts: Float64Array = new Float64Array(64);
  private leftCounts: Float64Array = new Float64Array(64);
  private needed: Uint8Array = new Uint8Array(16);

  get length(): number {
    return this.admitted.size;
  }

  /** False when a rule admitted earlier has this right side, part of this left side, and no less confidence. */
  admit({ left, leftSize, leftCount, right, rightSize, count }: Split): boolean {
    const { tree, lefts, admitted } = this;
    const arrow = tree.insert(ARROW, 0, 1, tree.insert(right, 0, rightSize));
    const isAsConfident = (rule: number): boolean =>
      rule >= 0 && isAtLeast(this.counts[rule], this.leftCounts[rule], count, leftCount);

    // An admitted rule is more confident than all the simpler ones. So one that lacks a single item of this left
    // side speaks for every part that lacks it, and the search is left with the parts that hold it.
    const side = lefts.intern(left, leftSize);
    let unspoken = 0;
    this.needed = withRoom(this.needed, leftSize);
    for (let at = 0; at < leftSize; at++) {
      const rule = admitted.find(lefts.without(side, at), arrow);
      if (isAsConfident(rule)) return false;
      this.needed[at] = rule < 0 ? 0 : 1;
      if (rule < 0) unspoken++;
    }
    if (
      unspoken > 0 &&
      tree.someSubset(left, leftSize, (node) => isAsConfident(this.ruleAt[node] - 1), arrow, this.needed)
    )
      return false;

    const [node, rule] = [tree.insert(left, 0, leftSize, arrow), admitted.intern(side, arrow)];
    this.ruleAt = withRoom(this.ruleAt, tree.nodeCount);
    this.counts = withRoom(this.counts, admitted.size);
    this.leftCounts = withRoom(this.leftCounts, admitted.size);
    this.ruleAt[node] = rule + 1;
    this.counts[rule] = count;
    this.leftCounts[rule] = leftCount;
    return true;
  }
}

/** Numbers left sides, and knows of each those that were met before it and have one item fewer. */
class LeftSides {
  private readonly table: ItemsetTable = new ItemsetTable();
  /** Side `i` has `smaller[starts[i] .. starts[i + 1])`. */
  private starts: Int32Array = new Int32Array(64);
  private smaller: Int32Array = new Int32Array(64);
  private part: Int32Array = new Int32Array(16);

  intern(items: Int32Array, size: number): number {
    const known = this.table.size;
    const side = this.table.intern(items, 0, size);
    if (side < known) return side;
    const start = this.starts[side];
    this.starts = withRoom(this.starts, side + 2);
    this.starts[side + 1] = start + size;
    this.smaller = withRoom(this.smaller, start + size);
    this.part = withRoom(this.part, size);
    for (let at = 1; at < size; at++) this.part[at - 1] = items[at];
    for (let at = 0; at < size; at++) {
      this.smaller[start + at] = this.table.find(this.part, 0, size - 1);
      this.part[at] = items[at];
    }
    return side;
  }

  /** The side without its item at this place, or -1. */
  without(side: number, at: number): number {
    return this.smaller[this.starts[side] + at];
  }
}

/** Is a/b at least c/d? */
function isAtLeast(a: number, b: number, c: number, d: number): boolean {
  return Number.isSafeInteger(a * d) ? a * d >= c * b : BigInt(a) * BigInt(d) >= BigInt(c) * BigInt(b);
}
