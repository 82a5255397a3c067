import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { deriveRules } from "../../../mining/rules/derive-rules.js";
import { createPredictor } from "../../../mining/rules/predict.js";
import { parseFraction } from "../../../schemas/data/fraction.js";
import { bruteForce, inResultOrder } from "../../support/brute-force.js";
import { countIn, packItemsets, range } from "../plans/fixtures.js";
import { ruleQueryWith, unpackRules } from "./reference.js";

function rulesOf(lists, confidence, sort = "confidence") {
  const itemsets = packItemsets(bruteForce(lists, 1));
  const query = ruleQueryWith({ baskets: lists.length, minConfidence: parseFraction(confidence), sort });
  return deriveRules(itemsets, { itemsets }, query);
}

function byScanning(rules, baskets, given) {
  const byStrength = (x, y) => y.c * x.a - x.c * y.a || x.b - y.b || y.c - x.c;
  const applying = rules
    .filter(({ left }) => countIn([given], left) === 1)
    .sort(
      (x, y) => byStrength(x, y) || inResultOrder({ items: x.left, count: 0 }, { items: y.left, count: 0 }),
    );
  return range(6)
    .map((item) => ({ item, rule: applying.find(({ right }) => right.includes(item)) }))
    .filter(({ item, rule }) => rule !== undefined && !given.includes(item))
    .sort((x, y) => byStrength(x.rule, y.rule))
    .map(({ item, rule: { left, c, a, b } }) => ({
      item,
      confidence: c / a,
      lift: (c * baskets) / (a * b),
      because: left,
    }));
}

describe("a predictor", () => {
  it("expects what a scan of all the rules expects, call after call", () => {
    const anyLists = fc.array(fc.shuffledSubarray(range(6)), { maxLength: 15, size: "max" });
    const anyAsked = fc.array(fc.array(fc.integer({ min: -1, max: 7 }), { maxLength: 6 }), { minLength: 3 });
    const holds = (lists, confidence, sort, asked) => {
      const rules = rulesOf(lists, confidence, sort);
      const predict = createPredictor(rules, lists.length, (expected) => expected);
      expect(asked.map(predict)).toEqual(
        asked.map((given) => byScanning(unpackRules(rules), lists.length, given)),
      );
    };
    const anyCase = [anyLists, fc.constantFrom(0, 0.5, 0.8), fc.constantFrom("lift", "support"), anyAsked];
    fc.assert(fc.property(...anyCase, holds), { seed: 10, numRuns: 150 });
  });

  it("names each other item once, with its best rule", () => {
    const predict = createPredictor(
      rulesOf([[0, 1, 2], [0, 2], [0, 3], [1]], 0.3),
      4,
      (expected) => expected,
    );
    expect(predict([1, 0])).toEqual([
      { item: 2, confidence: 1, lift: 2, because: [0, 1] },
      { item: 3, confidence: 1 / 3, lift: 4 / 3, because: [0] },
    ]);
  });
});
