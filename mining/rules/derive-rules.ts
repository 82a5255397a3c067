import { type Itemsets, listCount, type Rules } from "../../schemas/data/item-lists.js";
import type { RuleTest } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { groupIndices } from "../counting/groups.js";
import { longestSize, sizeAt } from "../counting/lists.js";
import { subsetCount } from "../counting/subset-count.js";
import { BestRules } from "./best-rules.js";
import { TestFamily } from "./corrections.js";
import { logPValue } from "./fisher.js";
import { boundTest } from "./measures.js";
import type { RuleQuery } from "./rule-query.js";
import { SimplerRules } from "./simpler-rules.js";
import { Split } from "./split.js";
import { type CountSource, subsetCounter } from "./subset-counts.js";

export type { CountSource, RuleQuery };

/**
 * At least this many rules are examined even when `maxRules` is low, since the filters may keep few of them.
 */
const ALWAYS_WEIGHED = 20_000_000;
/** Counting holds nothing, so only time bounds it: this many take minutes. */
const ALWAYS_COUNTED = 1_000_000_000;
/** Itemsets from this size on are probed for an explosion before any rule is made. */
const LONG_ITEMSET = 12;
/** A right side of this many items proves an explosion, so a probe need go no further. */
const LONGEST_PROBE = 64;

export interface DerivedRules extends Rules {
  /** How many there are, also where they are only counted. */
  readonly found: number;
  /** With a significance, how many were tested, and how many of those passed. */
  readonly test?: RuleTest;
}

/** The rules whose two sides together make one of `itemsets`, best first. */
export function deriveRules(itemsets: Itemsets, counts: CountSource, query: RuleQuery): DerivedRules {
  const { maxRules, baskets } = query;
  const split = new Split(subsetCounter(counts), query.minConfidence, query.anyConsequent);
  const consequent = [...new Set(query.consequent)].sort((a, b) => a - b);
  if (consequent.length === 0) refuseExplosion(itemsets, split, query);

  const [mostWeighed, order] = [weighingLimit(query), smallestFirst(itemsets)];
  function forEachRule(visit: (rightCount: number) => void): void {
    let weighed = 0;
    const weigh = (): void => {
      if (split.rightSize > 1 && ++weighed > mostWeighed) throw tooManyRules(mostWeighed, query);
      visit(split.countRight());
    };
    for (const index of order) {
      split.load(itemsets, index);
      if (consequent.length === 0) split.forEachConfident(query.maxConsequent, weigh);
      else if (split.cutAt(consequent) && split.isConfident()) weigh();
    }
  }

  // Whether a rule passes depends on all the others, so they are gone through twice.
  const family = query.significance && new TestFamily(query.significance);
  const logP = (rightCount: number): number => logPValue(split.count, split.leftCount, rightCount, baskets);
  if (family) forEachRule((rightCount) => family.add(logP(rightCount)));
  const cutoff = family?.cutoff() ?? 0;

  const bounds = query.where.map(boundTest);
  const simpler = query.dropRedundant ? new SimplerRules() : null;
  const best = new BestRules(query);
  let [passed, found] = [0, 0];
  forEachRule((rightCount) => {
    if (family && logP(rightCount) > cutoff) return;
    passed++;
    for (const meets of bounds) if (!meets(split.count, split.leftCount, rightCount, baskets)) return;
    if (simpler !== null && !simpler.admit(split)) return;
    found++;
    if (!query.countOnly) best.add(split, rightCount);
    if (best.length > maxRules) throw tooManyRules(maxRules, query);
    if (simpler !== null && simpler.length > mostWeighed) throw tooManyRules(mostWeighed, query);
  });
  return {
    ...best.sorted(),
    found: Math.min(found, query.top),
    test: family && { tested: family.tested, passed },
  };
}

function smallestFirst(itemsets: Itemsets): Int32Array {
  const sizes = new Int32Array(listCount(itemsets)).map((_, index) => sizeAt(itemsets, index));
  return groupIndices(sizes, longestSize(itemsets) + 1).items;
}

/** How many confident rules with several items on the right may be tried. Only they can grow exponentially. */
function weighingLimit({ maxRules, top, where, dropRedundant, significance, countOnly }: RuleQuery): number {
  if (countOnly && !dropRedundant && !significance) return Math.max(maxRules, ALWAYS_COUNTED);
  const keepsAll = top === Infinity && where.length === 0 && !dropRedundant && !significance;
  return keepsAll ? maxRules : Math.max(maxRules, ALWAYS_WEIGHED);
}

/** Every part of a confident right side is confident too, so one long right side proves very many rules. */
function refuseExplosion(itemsets: Itemsets, split: Split, query: RuleQuery): void {
  if (query.maxConsequent < 2) return;
  const limit = weighingLimit(query);
  let proven = 0;
  for (let index = 0; index < listCount(itemsets); index++) {
    if (sizeAt(itemsets, index) < LONG_ITEMSET) continue;
    split.load(itemsets, index);
    split.cutGreedily(LONGEST_PROBE);
    proven += subsetCount(split.rightSize, 2, query.maxConsequent);
    if (proven > limit) throw tooManyRules(limit, query);
  }
}

function tooManyRules(limit: number, { maxConsequent, consequent }: RuleQuery): BasketflowError {
  const shorter = maxConsequent > 1 && consequent.length === 0 ? "--max-consequent 1, " : "";
  return new BasketflowError(
    "TOO_MANY_RESULTS",
    `More than ${limit.toLocaleString("en-US")} rules reach this confidence: try ${shorter}--max-size, ` +
      "a higher --min-confidence or threshold, or a higher --max-itemsets.",
  );
}
