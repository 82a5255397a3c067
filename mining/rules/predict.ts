import { listAt, listCount, type Rules } from "../../schemas/item-lists.js";
import { groupPositions } from "../counting/groups.js";
import { ascendingLists, compareLists, highestOf } from "../counting/lists.js";
import { PrefixTree } from "../counting/prefix-tree.js";
import { rankRarestFirst } from "../counting/ranked-baskets.js";
import { FORMULAS } from "./measures.js";

/** An item that the rules expect, with the measures and the left side of the best rule that names it. */
export interface Expected {
  readonly item: number;
  readonly confidence: number;
  readonly lift: number;
  readonly because: number[];
}

/** Takes items in any order, unknown ones included, and gives the others that are expected, best first. */
export type Predictor = (items: ArrayLike<number>) => Expected[];

const UNNAMED = -1;
const GIVEN = -2;

/** A rule applies when the items hold its whole left side. A tree of left sides finds those, and visits no other. */
export function createPredictor(rules: Rules, baskets: number): Predictor {
  const { antecedents, consequents, counts, antecedentCounts, consequentCounts } = rules;
  const measure = (name: "confidence" | "lift"): Float64Array =>
    counts.map((count, i) => FORMULAS[name](count, antecedentCounts[i], consequentCounts[i], baskets));
  const confidences = measure("confidence");
  const lifts = measure("lift");
  const byStrength = (a: number, b: number): number =>
    confidences[b] - confidences[a] || lifts[b] - lifts[a] || counts[b] - counts[a];
  const isBetter = (a: number, b: number): boolean =>
    (byStrength(a, b) || compareLists(antecedents, a, b)) < 0;

  const itemCount = 1 + Math.max(highestOf(antecedents.items), highestOf(consequents.items));
  const uses = new Int32Array(itemCount);
  for (const item of antecedents.items) uses[item]++;
  const { rankOf } = rankRarestFirst(uses, (item) => uses[item] > 0);
  const { offsets, items: ranks } = ascendingLists(antecedents, rankOf);
  const tree = new PrefixTree();
  const nodes = new Int32Array(listCount(antecedents)).map((_, i) =>
    tree.insert(ranks, offsets[i], offsets[i + 1]),
  );
  const rulesAt = groupPositions(nodes, tree.nodeCount);
  const bestRule = new Int32Array(itemCount).fill(UNNAMED);

  return (items) => {
    const given: number[] = [];
    for (let i = 0; i < items.length; i++) {
      // An item that no rule could name reads as undefined here, and is passed over like a repeated one.
      if (bestRule[items[i]] !== UNNAMED) continue;
      bestRule[items[i]] = GIVEN;
      given.push(items[i]);
    }
    const path = new Int32Array(given.map((item) => rankOf[item]).filter((rank) => rank >= 0)).sort();
    const named: number[] = [];
    tree.someSubset(path, path.length, (node) => {
      for (let entry = rulesAt.offsets[node]; entry < rulesAt.offsets[node + 1]; entry++) {
        const rule = rulesAt.items[entry];
        for (let at = consequents.offsets[rule]; at < consequents.offsets[rule + 1]; at++) {
          const item = consequents.items[at];
          const rival = bestRule[item];
          if (rival === UNNAMED) named.push(item);
          if (rival === UNNAMED || (rival !== GIVEN && isBetter(rule, rival))) bestRule[item] = rule;
        }
      }
      return false;
    });
    named.sort((a, b) => byStrength(bestRule[a], bestRule[b]) || a - b);
    const expected = named.map((item) => {
      const rule = bestRule[item];
      return {
        item,
        confidence: confidences[rule],
        lift: lifts[rule],
        because: [...listAt(antecedents, rule)],
      };
    });
    for (const item of given) bestRule[item] = UNNAMED;
    for (const item of named) bestRule[item] = UNNAMED;
    return expected;
  };
}
