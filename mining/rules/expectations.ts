import { type ItemLists, listCount, type Rules, withRoom } from "../../schemas/data/item-lists.js";
import { groupIndices } from "../counting/groups.js";
import { ascendingLists } from "../counting/lists.js";
import { PairTable } from "../counting/pair-table.js";
import { PrefixTree, ROOT } from "../counting/prefix-tree.js";
import { rankRarestFirst } from "../counting/ranked-baskets.js";

/** The rules in a tree of their left sides, rarest item first. Its nodes are numbered level by level, from the root at 0. */
export interface Expectations {
  /** A node's children are those from its entry up to the next one. */
  readonly firstChild: Int32Array;
  readonly itemAt: Int32Array;
  /** For each item, its child of the root, or 0. */
  readonly topNodeOf: Int32Array;
  /** For each node, the items that its rules name, but for those that a part of it names better. */
  readonly named: ItemLists;
  /** For each entry of `named.items`, the place in `order` of the node's best rule for it. */
  readonly places: Int32Array;
}

/** `order` has the rules best first. Predicting then reads neighbouring integers, and no rule's measures. */
export function indexRules(rules: Rules, order: readonly number[], itemCount: number): Expectations {
  const { antecedents, consequents } = rules;
  const uses = new Int32Array(itemCount);
  for (const item of antecedents.items) uses[item]++;
  const { rankOf } = rankRarestFirst(uses, (item) => uses[item] > 0);
  const { starts, items: ranks } = ascendingLists(antecedents, rankOf);

  const tree = new PrefixTree();
  const entries = new PairTable();
  let places = new Int32Array(listCount(antecedents));
  for (const [place, rule] of order.entries()) {
    const left = ranks.subarray(starts[rule], starts[rule + 1]);
    for (let at = consequents.starts[rule]; at < consequents.starts[rule + 1]; at++) {
      const item = consequents.items[at];
      // A better rule with a part of this left side applies whenever this one does.
      if (tree.someSubset(left, left.length, (node) => entries.find(node, item) >= 0)) continue;
      const entry = entries.intern(tree.insert(left, 0, left.length), item);
      places = withRoom(places, entries.size);
      places[entry] = place;
    }
  }

  const { numberOf, firstChild, inOrder } = byLevels(tree);
  const itemOfRank = new Int32Array(itemCount);
  for (const [item, rank] of rankOf.entries()) if (rank >= 0) itemOfRank[rank] = item;
  const itemAt = inOrder.map((node) => (node === ROOT ? 0 : itemOfRank[tree.itemOf(node)]));
  const topNodeOf = new Int32Array(itemCount);
  for (let node = firstChild[ROOT]; node < firstChild[ROOT + 1]; node++) topNodeOf[itemAt[node]] = node;
  const nodes = new Int32Array(entries.size).map((_, entry) => numberOf[entries.first(entry)]);
  const byNode = groupIndices(nodes, tree.nodeCount);
  return {
    firstChild,
    itemAt,
    topNodeOf,
    named: { starts: byNode.starts, items: byNode.items.map((entry) => entries.second(entry)) },
    places: byNode.items.map((entry) => places[entry]),
  };
}

/** Siblings are then neighbours in memory, and to scan them is quicker than to look each up. */
function byLevels(tree: PrefixTree): Record<"inOrder" | "numberOf" | "firstChild", Int32Array> {
  const { nodeCount } = tree;
  const parents = new Int32Array(nodeCount - 1).map((_, edge) => tree.parentOf(edge + 1));
  const { starts, items: edges } = groupIndices(parents, nodeCount);
  const [inOrder, numberOf] = [new Int32Array(nodeCount), new Int32Array(nodeCount)];
  const firstChild = new Int32Array(nodeCount + 1).fill(nodeCount);
  for (let number = 0, next = 1; number < nodeCount; number++) {
    const node = inOrder[number];
    [numberOf[node], firstChild[number]] = [number, next];
    for (let at = starts[node]; at < starts[node + 1]; at++) inOrder[next++] = edges[at] + 1;
  }
  return { inOrder, numberOf, firstChild };
}
