import { describe, expect, it } from "vitest";
import { mineItemsets } from "../../mining/mine-itemsets.js";
import { deriveRules } from "../../mining/rules/derive-rules.js";
import { measuresOf } from "../../mining/rules/measures.js";
import { parseFraction } from "../../schemas/data/fraction.js";
import { packBaskets, queryWith } from "../mining/plans/fixtures.js";
import { ruleQueryWith, unpackRules } from "../mining/rules/reference.js";
import { hasRealData } from "../support/real-data.js";
import { films, groceries } from "./plain-baskets.js";

describe.runIf(hasRealData).each(["itemsets", "baskets"])("Groceries rules counted in %s", (source) => {
  function rulesOf(minCount, confidence, changes) {
    const baskets = packBaskets(groceries());
    const { itemsets } = mineItemsets(baskets, queryWith({ minCount }));
    const query = ruleQueryWith({ baskets: 9835, minConfidence: parseFraction(confidence), ...changes });
    return unpackRules(deriveRules(itemsets, source === "itemsets" ? { itemsets } : { baskets }, query));
  }

  it("are 15 at 1% and confidence 0.5, with the known highest lift", () => {
    const rules = rulesOf(99, 0.5, { sort: "lift" });
    expect(rules).toHaveLength(15);
    expect(measuresOf(rules[0].c, rules[0].a, rules[0].b, 9835).lift).toBeCloseTo(3.029608, 6);
  });

  it("are 413 at 0.1% and confidence 0.8, 410 with one item on the right", () => {
    expect(rulesOf(10, 0.8, {})).toHaveLength(413);
    expect(rulesOf(10, 0.8, { maxConsequent: 1 })).toHaveLength(410);
  });
});

describe.runIf(hasRealData)("the rules of the films' closed itemsets at count 3", () => {
  it("stop with advice", () => {
    const baskets = packBaskets(films());
    const { itemsets } = mineItemsets(baskets, queryWith({ minCount: 3, kind: "closed" }));
    const query = ruleQueryWith({ baskets: 35_388, minConfidence: parseFraction(0.5) });
    expect(() => deriveRules(itemsets, { baskets }, query)).toThrow(/--max-consequent 1/);
  });
});
