import { type ItemLists, listCount, type Rules, withRoom } from "../../schemas/data/item-lists.js";
import { groupIndices } from "../counting/groups.js";
import { ascendingLists } from "../counting/lists.js";
import { PairTable } from "../counting/pair-table.js";
import { PrefixTree } from "../counting/prefix-tree.js";
import { rankRarestFirst } from "../counting/ranked-baskets.js";

/** The rules indexed by their left sides. */
export interface Expectations {
  /** The left sides, in ranks. */
  readonly tree: PrefixTree;
  /** -1 for an item that is on no left side. */
  readonly rankOf: Int32Array;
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

  const nodes = new Int32Array(entries.size).map((_, entry) => entries.first(entry));
  const byNode = groupIndices(nodes, tree.nodeCount);
  return {
    tree,
    rankOf,
    named: { starts: byNode.starts, items: byNode.items.map((entry) => entries.second(entry)) },
    places: byNode.items.map((entry) => places[entry]),
  };
}
