import { type Itemsets, ListBuilder, withRoom } from "../../schemas/data/item-lists.js";
import { groupIndices } from "./groups.js";
import { highestOf, indicesWhere, sizeAt } from "./lists.js";
import { type PrefixTree, ROOT } from "./prefix-tree.js";
import type { RankedBaskets } from "./ranked-baskets.js";

const BLOCK_SIZE = 32;

/** `holders` has a bit for each basket of the block that holds the node. Each stands for `weight` baskets. */
export type VisitNode = (node: number, holders: number, weight: number) => void;

/** Baskets in blocks of 32, one bit each, so that one AND tests an item against a whole block. */
export class BasketBlocks {
  /** During a walk: for each item, the baskets of the current block that hold it. */
  readonly holdersOf: Int32Array;
  /** The items of each block, and its weight. */
  private readonly blocks: Itemsets;
  /** The bits of each entry of `blocks.items`. */
  private bits: Int32Array = new Int32Array(256);
  private bitsUsed: number = 0;

  /** Baskets under `minSize` are left out. One that occurs 5 times joins a block of weight 1 and one of 4. */
  constructor(baskets: RankedBaskets, minSize: number) {
    this.holdersOf = new Int32Array(baskets.itemCount);
    const { counts } = baskets;
    const blocks = new ListBuilder();
    for (let weight = 1, heaviest = highestOf(counts); weight <= heaviest; weight *= 2) {
      const members = indicesWhere(
        counts.length,
        (basket) => (counts[basket] & weight) !== 0 && sizeAt(baskets, basket) >= minSize,
      );
      for (let first = 0; first < members.length; first += BLOCK_SIZE) {
        blocks.add(this.pack(baskets, members.subarray(first, first + BLOCK_SIZE)), weight);
      }
    }
    this.blocks = blocks.build();
  }

  /** One pass over the baskets: block by block, visits every node of `tree` that some basket holds. */
  walk(tree: PrefixTree, visit: VisitNode): void {
    const { holdersOf, bits } = this;
    const { starts, items, counts: weights } = this.blocks;
    const { firstEdge, edgeNode, edgeItem } = edgesByParent(tree);
    const pending = new Int32Array(2 * tree.nodeCount);
    for (let block = 0; block < weights.length; block++) {
      let top = 0;
      for (let at = starts[block]; at < starts[block + 1]; at++) {
        holdersOf[items[at]] = bits[at];
        pending[top] = tree.childOf(ROOT, items[at]);
        pending[top + 1] = bits[at];
        if (pending[top] !== ROOT) top += 2;
      }
      while (top > 0) {
        const holders = pending[--top];
        const node = pending[--top];
        visit(node, holders, weights[block]);
        // Last child first onto the stack, so that nodes come off it in the order they lie in memory.
        for (let edge = firstEdge[node + 1] - 1, first = firstEdge[node]; edge >= first; edge--) {
          const both = holders & holdersOf[edgeItem[edge]];
          if (both === 0) continue;
          pending[top++] = edgeNode[edge];
          pending[top++] = both;
        }
      }
      for (let at = starts[block]; at < starts[block + 1]; at++) holdersOf[items[at]] = 0;
    }
  }

  /** Stores the bits of one block, and gives its items. */
  private pack({ starts, items }: RankedBaskets, members: Int32Array): number[] {
    const { holdersOf } = this;
    const present: number[] = [];
    for (let bit = 0; bit < members.length; bit++) {
      for (let at = starts[members[bit]]; at < starts[members[bit] + 1]; at++) {
        if (holdersOf[items[at]] === 0) present.push(items[at]);
        holdersOf[items[at]] |= 1 << bit;
      }
    }
    this.bits = withRoom(this.bits, this.bitsUsed + present.length);
    for (const item of present) {
      this.bits[this.bitsUsed++] = holdersOf[item];
      holdersOf[item] = 0;
    }
    return present;
  }
}

/** Lays each node's children side by side: a block holds many items, so scanning them beats hashing. */
function edgesByParent(tree: PrefixTree): Record<"firstEdge" | "edgeNode" | "edgeItem", Int32Array> {
  const parents = new Int32Array(tree.nodeCount - 1).map((_, edge) => tree.parentOf(edge + 1));
  const { starts, items: edges } = groupIndices(parents, tree.nodeCount);
  const edgeNode = edges.map((edge) => edge + 1);
  return { firstEdge: starts, edgeNode, edgeItem: edgeNode.map((node) => tree.itemOf(node)) };
}
