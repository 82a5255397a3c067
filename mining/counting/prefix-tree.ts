import { withRoom } from "../../schemas/data/item-lists.js";
import { PairTable } from "./pair-table.js";

export const ROOT = 0;

/** Ascending lists that share their prefixes. A node stands for the items on the way to it from the root. */
export class PrefixTree {
  /** Edge `n`, a parent and an item, leads to node `n + 1`. */
  private readonly edges: PairTable = new PairTable();
  /** For each node, bit `item % 32` of each child's item: most misses are then found without hashing. */
  private childBits: Int32Array = new Int32Array(64);

  get nodeCount(): number {
    return this.edges.size + 1;
  }

  parentOf(node: number): number {
    return this.edges.first(node - 1);
  }

  itemOf(node: number): number {
    return this.edges.second(node - 1);
  }

  /** The node one item below `node`, or `ROOT` when there is none. */
  childOf(node: number, item: number): number {
    return (this.childBits[node] & (1 << item)) === 0 ? ROOT : this.edges.find(node, item) + 1;
  }

  /** Adds the list `items[start .. end)` below `from`, and gives its node. */
  insert(items: Int32Array, start: number, end: number, from: number = ROOT): number {
    let node = from;
    this.childBits = withRoom(this.childBits, this.nodeCount + end - start);
    for (let at = start; at < end; at++) {
      this.childBits[node] |= 1 << items[at];
      node = this.edges.intern(node, items[at]) + 1;
    }
    return node;
  }

  /**
   * Visits the nodes below `from` that are subsets of the ascending `items[0 .. size)`, until `test` passes. It may
   * pass over those that lack an item which `needed` marks at its place.
   */
  someSubset(
    items: Int32Array,
    size: number,
    test: (node: number) => boolean,
    from: number = ROOT,
    needed?: Uint8Array,
  ): boolean {
    const pending = [from, 0];
    while (pending.length > 0) {
      const start = pending.pop() as number;
      const node = pending.pop() as number;
      for (let at = start; at < size && (at === start || needed?.[at - 1] !== 1); at++) {
        const child = this.childOf(node, items[at]);
        if (child === ROOT) continue;
        if (test(child)) return true;
        if (this.childBits[child] !== 0) pending.push(child, at + 1);
      }
    }
    return false;
  }
}
