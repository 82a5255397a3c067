import { listCount, withRoom } from "../../../schemas/data/item-lists.js";
import { EMPTY, scratch } from "../bits.js";
import type { Database, MaskSink, Tally } from "../search/database.js";
import type { Header } from "../search/header.js";
import type { Root } from "../search/root.js";
import { PatternBase } from "./pattern-base.js";

/** A node is five neighbouring numbers, known by the index of the first, so a visit reads one cache line. */
const ITEM = 0;
const PARENT = 1;
const COUNT = 2;
/** The child that was added last, whose chain of siblings leads to the others. */
const CHILD = 3;
const SIBLING = 4;
const NODE = 5;
/** The root is nobody's child or sibling, so its index also means "none". */
const ROOT = 0;

/**
 * An FP-tree: baskets with a common prefix share its nodes. The paths above an item's nodes are its
 * conditional pattern base, and make its conditional tree. The items below those nodes are witnesses (see
 * `Header`), needed only for closed and maximal itemsets. They hang as leaves from the end of each new path,
 * so that paths which differ only in witnesses still merge.
 */
export class FpTree implements Database {
  /** All the trees of a search share one, since a tree no longer needs it once it is built. */
  readonly base: PatternBase;
  private nodes: Int32Array = new Int32Array(NODE);
  /** The header table. Item `i` has the nodes from `heads[i]` to `heads[i + 1]`, which need no links. */
  private heads: Int32Array = EMPTY;
  private size: number = 0;
  /** The node that each path has reached, while the tree is built. */
  private tips: Int32Array = EMPTY;
  private conditional: FpTree | null = null;

  constructor(base: PatternBase = new PatternBase()) {
    this.base = base;
  }

  /**
   * Builds the tree of `base`, item by item instead of path by path. No path needs sorting, and no child
   * searching for: if a node has one with the current item, it is the newest.
   */
  build({ size, open }: Header): this {
    const { base } = this;
    this.size = size;
    this.heads = scratch(this.heads, size + 1);
    this.tips = scratch(this.tips, base.paths).fill(ROOT, 0, base.paths);
    this.heads[0] = NODE;
    this.nodes[ROOT + CHILD] = ROOT;
    for (let item = 0; item < size; item++) {
      const room = this.heads[item] + NODE * (base.lasts[item] - base.firsts[item]);
      if (room > this.nodes.length) this.nodes = withRoom(this.nodes, room);
      this.heads[item + 1] = this.addNodes(item, item >= open);
    }
    return this;
  }

  countBeside(item: number, witnesses: boolean, { counts, seen }: Tally): number {
    const { nodes } = this;
    let seenCount = 0;
    for (let node = this.heads[item], end = this.heads[item + 1]; node < end; node += NODE) {
      const weight = nodes[node + COUNT];
      for (let above = nodes[node + PARENT]; above !== ROOT; above = nodes[above + PARENT]) {
        const other = nodes[above + ITEM];
        if (counts[other] === 0) seen[seenCount++] = other;
        counts[other] += weight;
      }
      if (!witnesses) continue;
      for (let below = nodes[node + CHILD]; below !== ROOT; below = nextBelow(nodes, node, below)) {
        const other = nodes[below + ITEM];
        if (counts[other] === 0) seen[seenCount++] = other;
        counts[other] += nodes[below + COUNT];
      }
    }
    return seenCount;
  }

  project(item: number, _witnesses: boolean, header: Header, ranks: Int32Array): Database {
    const { base, heads } = this;
    base.clear(header, (heads[item + 1] - heads[item]) / NODE, (heads[this.size] - heads[item]) / NODE);
    this.fileAbove(item, ranks);
    if (header.size > header.open) this.fileBelow(item, ranks);
    this.conditional ??= new FpTree(base);
    return this.conditional.build(header);
  }

  pack(item: number, ranks: Int32Array, into: MaskSink): void {
    const { nodes } = this;
    for (let node = this.heads[item], end = this.heads[item + 1]; node < end; node += NODE) {
      let mask = 0;
      for (let above = nodes[node + PARENT]; above !== ROOT; above = nodes[above + PARENT]) {
        const rank = ranks[nodes[above + ITEM]];
        if (rank >= 0) mask |= 1 << rank;
      }
      into.add(mask, nodes[node + COUNT]);
    }
  }

  frequentRun(open: number, minCount: number): number {
    const { nodes } = this;
    let run = 0;
    for (let node = ROOT; run < open; run++) {
      node = nodes[node + CHILD];
      while (node !== ROOT && nodes[node + ITEM] !== run) node = nodes[node + SIBLING];
      if (node === ROOT || nodes[node + COUNT] < minCount) break;
    }
    return run;
  }

  /** Takes each path that has `item` one step down, and returns where the item's nodes end. */
  private addNodes(item: number, isWitness: boolean): number {
    const { nodes, tips } = this;
    const { entries, weights, firsts, lasts } = this.base;
    const first = this.heads[item];
    let end = first;
    for (let at = firsts[item], last = lasts[item]; at < last; at++) {
      const path = entries[at];
      const parent = tips[path];
      let node = nodes[parent + CHILD];
      if (node < first) {
        nodes[end + ITEM] = item;
        nodes[end + PARENT] = parent;
        nodes[end + COUNT] = 0;
        nodes[end + CHILD] = ROOT;
        nodes[end + SIBLING] = node;
        nodes[parent + CHILD] = end;
        node = end;
        end += NODE;
      }
      if (isWitness) nodes[node + COUNT] += entries[++at];
      else {
        nodes[node + COUNT] += weights[path];
        tips[path] = node;
      }
    }
    return end;
  }

  private fileAbove(item: number, ranks: Int32Array): void {
    const { nodes } = this;
    const { entries, lasts, weights } = this.base;
    let path = 0;
    for (let node = this.heads[item], end = this.heads[item + 1]; node < end; node += NODE, path++) {
      weights[path] = nodes[node + COUNT];
      for (let above = nodes[node + PARENT]; above !== ROOT; above = nodes[above + PARENT]) {
        const rank = ranks[nodes[above + ITEM]];
        if (rank >= 0) entries[lasts[rank]++] = path;
      }
    }
    this.base.paths = path;
  }

  private fileBelow(item: number, ranks: Int32Array): void {
    const { nodes } = this;
    const { entries, lasts, paths } = this.base;
    for (let node = this.heads[item], path = 0; path < paths; node += NODE, path++) {
      for (let below = nodes[node + CHILD]; below !== ROOT; below = nextBelow(nodes, node, below)) {
        const rank = ranks[nodes[below + ITEM]];
        if (rank < 0) continue;
        entries[lasts[rank]++] = path;
        entries[lasts[rank]++] = nodes[below + COUNT];
      }
    }
  }
}

/** The node after `node` in a walk over everything below `top`, or ROOT at the end. */
function nextBelow(nodes: Int32Array, top: number, node: number): number {
  if (nodes[node + CHILD] !== ROOT) return nodes[node + CHILD];
  for (let at = node; at !== top; at = nodes[at + PARENT]) {
    if (nodes[at + SIBLING] !== ROOT) return nodes[at + SIBLING];
  }
  return ROOT;
}

export function fpTreeOf({ baskets, header, ranks }: Root): FpTree {
  const { items, starts } = baskets;
  const count = listCount(baskets);
  const tree = new FpTree();
  tree.base.clear(header, count, 0);
  for (let basket = 0; basket < count; basket++) {
    tree.base.addBasket(items, starts[basket], starts[basket + 1], ranks, header.size);
  }
  return tree.build(header);
}
