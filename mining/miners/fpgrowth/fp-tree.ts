import { listCount } from "../../../schemas/item-lists.js";
import { EMPTY, scratch } from "../bits.js";
import type { Database, MaskSink, Tally } from "../search/database.js";
import { type Header, SHORT_SORT } from "../search/header.js";
import type { Root } from "../search/root.js";
import { COUNT, ITEM, LINK, PARENT, PrefixTree, ROOT } from "./prefix-tree.js";

/**
 * FP-Growth: the paths above an item's nodes are its conditional pattern base, and make its conditional tree.
 * What lies below those nodes are its witnesses. They hang as leaves from the end of each path, with counts of
 * their own, so that they keep no paths from merging.
 */
export class FpTree extends PrefixTree implements Database {
  private path: Int32Array = EMPTY;
  private conditional: FpTree | null = null;

  countBeside(item: number, witnesses: boolean, { counts, seen }: Tally): number {
    const { nodes } = this;
    let seenCount = 0;
    for (let node = this.heads[item]; node !== ROOT; node = nodes[node + LINK]) {
      const weight = nodes[node + COUNT];
      for (let above = nodes[node + PARENT]; above !== ROOT; above = nodes[above + PARENT]) {
        const other = nodes[above + ITEM];
        if (counts[other] === 0) seen[seenCount++] = other;
        counts[other] += weight;
      }
      if (!witnesses) continue;
      for (let below = this.nextBelow(node, node); below !== ROOT; below = this.nextBelow(node, below)) {
        const other = nodes[below + ITEM];
        if (counts[other] === 0) seen[seenCount++] = other;
        counts[other] += nodes[below + COUNT];
      }
    }
    return seenCount;
  }

  project(item: number, _witnesses: boolean, header: Header, ranks: Int32Array): Database {
    this.conditional ??= new FpTree();
    this.path = scratch(this.path, header.open);
    const { nodes, path, conditional } = this;
    conditional.clear(header.size);
    for (let node = this.heads[item]; node !== ROOT; node = nodes[node + LINK]) {
      // Filled from the back, since the walk meets the items in roughly descending rank.
      let start = header.open;
      for (let above = nodes[node + PARENT]; above !== ROOT; above = nodes[above + PARENT]) {
        const rank = ranks[nodes[above + ITEM]];
        if (rank >= 0) path[--start] = rank;
      }
      if (start === header.open) continue;
      sortRange(path, start, header.open);
      const end = conditional.insert(path, start, header.open, nodes[node + COUNT]);
      if (header.size === header.open) continue;
      for (let below = this.nextBelow(node, node); below !== ROOT; below = this.nextBelow(node, below)) {
        const rank = ranks[nodes[below + ITEM]];
        if (rank >= 0) conditional.addBelow(end, rank, nodes[below + COUNT]);
      }
    }
    return conditional;
  }

  pack(item: number, ranks: Int32Array, into: MaskSink): void {
    const { nodes } = this;
    for (let node = this.heads[item]; node !== ROOT; node = nodes[node + LINK]) {
      let mask = 0;
      for (let above = nodes[node + PARENT]; above !== ROOT; above = nodes[above + PARENT]) {
        const rank = ranks[nodes[above + ITEM]];
        if (rank >= 0) mask |= 1 << rank;
      }
      into.add(mask, nodes[node + COUNT]);
    }
  }

  frequentRun(open: number, minCount: number): number {
    let run = 0;
    for (let node = ROOT; run < open; run++) {
      node = this.childOf(node, run);
      if (node === ROOT || this.nodes[node + COUNT] < minCount) break;
    }
    return run;
  }
}

function sortRange(path: Int32Array, from: number, to: number): void {
  if (to - from > 2 * SHORT_SORT) {
    path.subarray(from, to).sort();
    return;
  }
  for (let next = from + 1; next < to; next++) {
    const rank = path[next];
    let at = next;
    for (; at > from && path[at - 1] > rank; at--) path[at] = path[at - 1];
    path[at] = rank;
  }
}

/** Writes the ranks of a basket's frequent items to `path`, ascending, and returns how many there are. */
export function pathOf({ baskets, ranks }: Root, basket: number, path: Int32Array): number {
  const { items, offsets } = baskets;
  let length = 0;
  for (let at = offsets[basket], end = offsets[basket + 1]; at < end; at++) {
    const rank = ranks[items[at]];
    if (rank >= 0) path[length++] = rank;
  }
  sortRange(path, 0, length);
  return length;
}

export function fpTreeOf(root: Root): FpTree {
  const tree = new FpTree();
  const path = new Int32Array(root.header.size);
  tree.clear(root.header.size);
  for (let basket = 0, count = listCount(root.baskets); basket < count; basket++) {
    tree.insert(path, 0, pathOf(root, basket, path), 1);
  }
  return tree;
}
