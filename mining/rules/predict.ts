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
export type Predictor<Shown> = (items: ArrayLike<number>) => Shown[];

/** Two markers among the rules' ranks: the first is worse than any rule, and the second better. */
const UNNAMED = 2 ** 31 - 1;
const GIVEN = -1;

/**
 * A rule applies when the items hold its whole left side. A tree of left sides finds those, and visits no other.
 * `show` is asked once for each rule and item, and what it gives is shared between the answers.
 */
export function createPredictor<Shown>(
  rules: Rules,
  baskets: number,
  show: (expected: Expected) => Shown,
): Predictor<Shown> {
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
  const { firstChild, itemAt, topNodeOf, named, places } = indexRules(rules, order, itemCount);
  // Equally strong rules share the place of the first, so that their items come in order.
  const strengthAt = new Int32Array(order.length);
  for (let place = 1; place < order.length; place++)
    strengthAt[place] = byStrength(order[place - 1], order[place]) === 0 ? strengthAt[place - 1] : place;
  const shown = new Array<Shown | undefined>(places.length);
  const bestPlace = new Int32Array(itemCount).fill(UNNAMED);
  const [bestEntry, found] = [new Int32Array(itemCount), new Int32Array(itemCount)];
  const keys = new Float64Array(itemCount);
  let foundCount = 0;

  const applyRulesFrom = (node: number): void => {
    for (let at = named.starts[node], end = named.starts[node + 1]; at < end; at++) {
      const item = named.items[at];
      if (places[at] >= bestPlace[item]) continue;
      if (bestPlace[item] === UNNAMED) found[foundCount++] = item;
      bestPlace[item] = places[at];
      bestEntry[item] = at;
    }
    for (let child = firstChild[node], end = firstChild[node + 1]; child < end; child++)
      if (bestPlace[itemAt[child]] === GIVEN) applyRulesFrom(child);
  };

  const explain = (item: number): Shown => {
    const rule = order[bestPlace[item]];
    const { starts, items } = antecedents;
    const because = Array.from(items.subarray(starts[rule], starts[rule + 1]));
    return show({ item, confidence: confidences[rule], lift: lifts[rule], because });
  };

  return (items) => {
    const given: number[] = [];
    for (let i = 0; i < items.length; i++) {
      // An item that no rule could name reads as undefined here, and is passed over like a repeated one.
      if (bestPlace[items[i]] !== UNNAMED) continue;
      bestPlace[items[i]] = GIVEN;
      given.push(items[i]);
    }
    foundCount = 0;
    for (const item of given) if (topNodeOf[item] > 0) applyRulesFrom(topNodeOf[item]);
    for (let i = 0; i < foundCount; i++) keys[i] = strengthAt[bestPlace[found[i]]] * itemCount + found[i];
    keys.subarray(0, foundCount).sort();
    const expected: Shown[] = [];
    for (let i = 0; i < foundCount; i++) {
      const item = keys[i] % itemCount;
      shown[bestEntry[item]] ??= explain(item);
      expected.push(shown[bestEntry[item]] as Shown);
      bestPlace[item] = UNNAMED;
    }
    for (const item of given) bestPlace[item] = UNNAMED;
    return expected;
  };
}
