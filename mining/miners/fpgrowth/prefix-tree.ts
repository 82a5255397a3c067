import { withRoom } from "../../../schemas/item-lists.js";
import { EMPTY, scratch } from "../bits.js";

/** A node is six neighbouring numbers, known by the index of the first, so that a visit reads one cache line. */
export const ITEM = 0;
export const PARENT = 1;
export const COUNT = 2;
/** The next node with the same item. */
export const LINK = 3;
export const CHILD = 4;
export const SIBLING = 5;
const NODE = 6;
/** No link leads to the root, so its index also ends a chain. */
export const ROOT = 0;

/** The storage of an FP-tree: baskets with a common prefix share its nodes, and each item chains its nodes. */
export class PrefixTree {
  nodes: Int32Array = new Int32Array(2 * NODE);
  /** The first node of each item's chain. */
  heads: Int32Array = EMPTY;
  private used: number = NODE;
  /** Finds a child by parent and item: on sparse data a node has thousands. */
  private table: Int32Array = EMPTY;
  private tableBits: number = 0;

  clear(items: number): void {
    this.heads = scratch(this.heads, items).fill(ROOT, 0, items);
    this.nodes[CHILD] = ROOT;
    // The last tree at this depth is the best guess at this one's size.
    const bits = Math.max(32 - Math.clz32(this.used / NODE), 5);
    this.used = NODE;
    this.index(bits);
  }

  /** Adds `weight` baskets of the ascending `path[from .. to)`, and returns the node where they end. */
  insert(path: Int32Array, from: number, to: number, weight: number): number {
    let node = ROOT;
    for (let i = from; i < to; i++) node = this.addBelow(node, path[i], weight);
    return node;
  }

  addBelow(parent: number, item: number, weight: number): number {
    let node = this.nodes[parent + CHILD];
    // Most nodes have one child, which is found with no hashing.
    if (node === ROOT || this.nodes[node + ITEM] !== item) node = this.findOrAdd(parent, item);
    this.nodes[node + COUNT] += weight;
    return node;
  }

  /** The child of `parent` that has `item`, or ROOT. */
  childOf(parent: number, item: number): number {
    const first = this.nodes[parent + CHILD];
    if (first === ROOT || this.nodes[first + ITEM] === item) return first;
    return this.table[this.slotOf(parent, item)];
  }

  /** The node after `node` in a walk over everything below `top`, or ROOT at the end. */
  nextBelow(top: number, node: number): number {
    const { nodes } = this;
    if (nodes[node + CHILD] !== ROOT) return nodes[node + CHILD];
    for (let at = node; at !== top; at = nodes[at + PARENT]) {
      if (nodes[at + SIBLING] !== ROOT) return nodes[at + SIBLING];
    }
    return ROOT;
  }

  /** A first child stays first, and out of the table. */
  private findOrAdd(parent: number, item: number): number {
    const first = this.nodes[parent + CHILD];
    if (first === ROOT) {
      const only = this.addNode(parent, item, ROOT);
      this.nodes[parent + CHILD] = only;
      return only;
    }
    const slot = this.slotOf(parent, item);
    if (this.table[slot] !== ROOT) return this.table[slot];
    const node = this.addNode(parent, item, this.nodes[first + SIBLING]);
    this.nodes[first + SIBLING] = node;
    this.table[slot] = node;
    if (2 * this.used > NODE << this.tableBits) this.index(this.tableBits + 2);
    return node;
  }

  private addNode(parent: number, item: number, sibling: number): number {
    const node = this.used;
    this.used += NODE;
    if (this.used > this.nodes.length) this.nodes = withRoom(this.nodes, this.used + 16 * NODE);
    const { nodes, heads } = this;
    nodes[node + ITEM] = item;
    nodes[node + PARENT] = parent;
    nodes[node + COUNT] = 0;
    nodes[node + LINK] = heads[item];
    nodes[node + CHILD] = ROOT;
    nodes[node + SIBLING] = sibling;
    heads[item] = node;
    return node;
  }

  private slotOf(parent: number, item: number): number {
    const { nodes, table, tableBits } = this;
    let slot = Math.imul(Math.imul(parent, 0x85ebca6b) ^ item, 0x9e3779b1) >>> (32 - tableBits);
    for (let node = table[slot]; node !== ROOT; node = table[slot]) {
      if (nodes[node + ITEM] === item && nodes[node + PARENT] === parent) break;
      slot = (slot + 1) & ((1 << tableBits) - 1);
    }
    return slot;
  }

  private index(bits: number): void {
    const { nodes } = this;
    this.tableBits = bits;
    this.table = scratch(this.table, 1 << bits).fill(ROOT, 0, 1 << bits);
    for (let node = NODE; node < this.used; node += NODE) {
      const parent = nodes[node + PARENT];
      if (nodes[parent + CHILD] !== node) this.table[this.slotOf(parent, nodes[node + ITEM])] = node;
    }
  }
}
