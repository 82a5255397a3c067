import type { Rules } from "../../schemas/data/item-lists.js";
import { compareLists, highestOf } from "../counting/lists.js";
import { indexRules } from "./expectations.js";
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

/** Two markers among the rules' ranks: the first is worse than any rule, and the second better. */
const UNNAMED = 2 ** 31 - 1;
const GIVEN = -1;

/** A rule applies when the items hold its whole left side. A tree of left sides finds those, and visits no other. */
export function createPredictor(rules: Rules, baskets: number): Predictor {
  const { antecedents, consequents, counts, antecedentCounts, consequentCounts } = rules;
  const measure = (name: "confidence" | "lift"): Float64Array =>
    counts.map((count, i) => FORMULAS[name](count, antecedentCounts[i], consequentCounts[i], baskets));
  const confidences = measure("confidence");
  const lifts = measure("lift");
  const byStrength = (a: number, b: number): number =>
    confidences[b] - confidences[a] || lifts[b] - lifts[a] || counts[b] - counts[a];
  const order = Array.from(counts, (_, rule) => rule);
  order.sort((a, b) => byStrength(a, b) || compareLists(antecedents, a, b));

  const itemCount = 1 + Math.max(highestOf(antecedents.items), highestOf(consequents.items));
  const { tree, rankOf, named, places } = indexRules(rules, order, itemCount);
  const bestPlace = new Int32Array(itemCount).fill(UNNAMED);
  const found: number[] = [];

  const applyRulesOf = (node: number): boolean => {
    for (let at = named.starts[node], end = named.starts[node + 1]; at < end; at++) {
      const item = named.items[at];
      if (places[at] >= bestPlace[item]) continue;
      if (bestPlace[item] === UNNAMED) found.push(item);
      bestPlace[item] = places[at];
    }
    return false;
  };

  const explain = (item: number): Expected => {
    const rule = order[bestPlace[item]];
    const { starts, items } = antecedents;
    const because: number[] = [];
    for (let at = starts[rule]; at < starts[rule + 1]; at++) because.push(items[at]);
    return { item, confidence: confidences[rule], lift: lifts[rule], because };
  };

  return (items) => {
    const given: number[] = [];
    for (let i = 0; i < items.length; i++) {
      // An item that no rule could name reads as undefined here, and is passed over like a repeated one.
      if (bestPlace[items[i]] !== UNNAMED) continue;
      bestPlace[items[i]] = GIVEN;
      given.push(items[i]);
    }
    const path = new Int32Array(given.map((item) => rankOf[item]).filter((rank) => rank >= 0)).sort();
    tree.someSubset(path, path.length, applyRulesOf);
    found.sort((a, b) => byStrength(order[bestPlace[a]], order[bestPlace[b]]) || a - b);
    const expected = found.map(explain);
    for (const item of given) bestPlace[item] = UNNAMED;
    for (const item of found) bestPlace[item] = UNNAMED;
    found.length = 0;
    return expected;
  };
}
