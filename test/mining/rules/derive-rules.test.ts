import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { deriveRules } from "../../../mining/rules/derive-rules.js";
import { parseFraction } from "../../../schemas/data/fraction.js";
import { KINDS, MEASURES } from "../../../schemas/data/mining.js";
import { bruteForce, inResultOrder, ofKind } from "../../support/brute-force.js";
import { countIn, packBaskets, packItemsets, range, times } from "../plans/fixtures.js";
import { compareRoughly, meets, ruleQueryWith, textbookMeasures, unpackRules } from "./reference.js";

const anyLists = fc.array(fc.shuffledSubarray(range(6)), { minLength: 1, maxLength: 20, size: "max" });
const anyTenths = (min, max) => fc.integer({ min, max }).map((tenths) => parseFraction(`${tenths}e-1`));
const anyBound = fc.record({
  measure: fc.constantFrom(...MEASURES),
  comparison: fc.constantFrom(">=", ">", "<=", "<"),
  value: anyTenths(-1, 12),
});
const anyRuleQuery = fc.record({
  minConfidence: anyTenths(0, 10),
  maxConsequent: fc.constantFrom(Infinity, 1, 2),
  consequent: fc.oneof(fc.constant([]), fc.shuffledSubarray(range(7), { maxLength: 2 })),
  anyConsequent: fc.option(fc.subarray(range(6)), { nil: undefined, freq: 2 }),
  where: fc.oneof(fc.constant([]), fc.array(anyBound, { maxLength: 2 })),
  sort: fc.constantFrom(...MEASURES),
  dropRedundant: fc.boolean(),
  top: fc.constantFrom(Infinity, Infinity, 1, 7),
});

const byItems = (x, y) => inResultOrder({ items: x, count: 0 }, { items: y, count: 0 });

function everyRule(lists, itemsets, query) {
  const wanted = query.consequent.toSorted().join();
  const measures = (rule) => textbookMeasures(rule, lists.length);
  const bounds = [{ measure: "confidence", comparison: ">=", value: query.minConfidence }, ...query.where];
  const rules = itemsets
    .flatMap(({ items, count }) =>
      range(2 ** items.length - 2).map((mask) => {
        const right = items.filter((_, bit) => (mask + 1) & (1 << bit));
        const left = items.filter((item) => !right.includes(item));
        return { left, right, c: count, a: countIn(lists, left), b: countIn(lists, right) };
      }),
    )
    .filter(({ right }) => (wanted === "" ? right.length <= query.maxConsequent : right.join() === wanted))
    .filter(
      ({ right }) => wanted !== "" || right.every((item) => query.anyConsequent?.includes(item) ?? true),
    )
    .filter((rule) => bounds.every((bound) => meets(measures(rule)[bound.measure], bound)));
  const outdoes = (simpler, rule) =>
    simpler.left.length < rule.left.length &&
    simpler.c * rule.a >= rule.c * simpler.a &&
    countIn([rule.left], simpler.left) === 1 &&
    simpler.right.join() === rule.right.join();
  const by = (measure, x, y) => compareRoughly(measures(y)[measure], measures(x)[measure]);
  return rules
    .filter((rule) => !query.dropRedundant || !rules.some((simpler) => outdoes(simpler, rule)))
    .sort(
      (x, y) =>
        by(query.sort, x, y) ||
        by("confidence", x, y) ||
        y.c - x.c ||
        byItems(x.left, y.left) ||
        byItems(x.right, y.right),
    )
    .slice(0, query.top);
}

function rulesOf(lists, itemsets, changes) {
  const query = ruleQueryWith({ baskets: lists.length, ...changes });
  return unpackRules(deriveRules(packItemsets(itemsets), { baskets: packBaskets(lists) }, query));
}

describe("deriveRules", () => {
  it("gives the rules that brute force gives, in order, from a list of counts or from the baskets", () => {
    const holds = (lists, minCount, kind, changes) => {
      const all = bruteForce(lists, minCount);
      const itemsets = ofKind(all, kind).toReversed();
      const query = ruleQueryWith({ ...changes, baskets: lists.length });
      const expected = everyRule(lists, itemsets, query);
      const fromList = deriveRules(packItemsets(itemsets), { itemsets: packItemsets(all) }, query);
      expect(unpackRules(fromList)).toEqual(expected);
      expect(rulesOf(lists, itemsets, changes)).toEqual(expected);
    };
    const anyCase = [anyLists, fc.integer({ min: 1, max: 4 }), fc.constantFrom(...KINDS), anyRuleQuery];
    fc.assert(fc.property(...anyCase, holds), { seed: 9, numRuns: 400 });
  });

  it("counts the sides of a maximal itemset in the baskets", () => {
    expect(rulesOf([[0, 1], [0, 1], [0]], [{ items: [0, 1], count: 2 }], {})).toEqual([
      { left: [1], right: [0], c: 2, a: 2, b: 3 },
      { left: [0], right: [1], c: 2, a: 3, b: 2 },
    ]);
  });

  it("puts one or several items on the right", () => {
    const lists = times(2, range(3));
    const certain = { minConfidence: parseFraction(1) };
    expect(rulesOf(lists, bruteForce(lists, 2), certain)).toHaveLength(12);
    expect(rulesOf(lists, bruteForce(lists, 2), { ...certain, maxConsequent: 1 })).toHaveLength(9);
  });

  it("keeps a rule whose confidence is exactly the least", () => {
    const lists = [...times(7, [0, 1]), ...times(93, [0])];
    expect(rulesOf(lists, bruteForce(lists, 7), { minConfidence: parseFraction(0.07) })).toHaveLength(2);
  });

  it.each(MEASURES)("gives the first of all rules as the top by %s, out of more than it may hold", (sort) => {
    const lists = range(40).map((i) => range(8).filter((item) => (i * i + 3 * i * item + item) % 7 < 5));
    const itemsets = bruteForce(lists, 1);
    const all = rulesOf(lists, itemsets, { sort });
    expect(all.length).toBeGreaterThan(3000);
    expect(rulesOf(lists, itemsets, { sort, top: 25, maxRules: 25 })).toEqual(all.slice(0, 25));
  });

  it("stops exactly past the bound", () => {
    const lists = [range(3)];
    expect(rulesOf(lists, bruteForce(lists, 1), { maxRules: 12 })).toHaveLength(12);
    expect(() => rulesOf(lists, bruteForce(lists, 1), { maxRules: 11 })).toThrow(/More than 11 rules/);
  });

  it("refuses a list of counts that lacks a subset", () => {
    const pair = packItemsets([{ items: [0, 1], count: 2 }]);
    expect(() => deriveRules(pair, { itemsets: pair }, ruleQueryWith({ baskets: 2 }))).toThrow(
      /every subset/,
    );
  });
});

describe("the rules of one long closed itemset", () => {
  const rulesOfTwins = (changes) => rulesOf(times(2, range(30)), [{ items: range(30), count: 2 }], changes);

  it.each([{}, { top: 10 }, { dropRedundant: true }, { maxConsequent: 10 }])(
    "stop with advice for %o",
    (changes) => {
      expect(() => rulesOfTwins(changes)).toThrow(
        expect.objectContaining({
          code: "TOO_MANY_RESULTS",
          message: expect.stringContaining("--max-consequent 1"),
        }),
      );
    },
  );

  it("are few with a short or a fixed right side", () => {
    expect(rulesOfTwins({ maxConsequent: 2 })).toHaveLength(465);
    expect(rulesOfTwins({ consequent: range(20) })).toHaveLength(1);
  });
});
