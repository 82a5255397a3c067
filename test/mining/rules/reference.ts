import { parseFraction } from "../../../schemas/data/fraction.js";
import { unpackLists } from "../plans/fixtures.js";

export const ruleQueryWith = (changes) => ({
  minConfidence: parseFraction(0),
  maxConsequent: Infinity,
  consequent: [],
  where: [],
  sort: "confidence",
  dropRedundant: false,
  top: Infinity,
  maxRules: 1e7,
  ...changes,
});

export function unpackRules(rules) {
  const rights = unpackLists(rules.consequents);
  return unpackLists(rules.antecedents).map((left, i) => ({
    left,
    right: rights[i],
    c: rules.counts[i],
    a: rules.antecedentCounts[i],
    b: rules.consequentCounts[i],
  }));
}

/** The measures as textbooks write them, in probabilities. Small counts keep unequal values far apart. */
export function textbookMeasures({ c, a, b }, n) {
  const [both, left, right] = [c / n, a / n, b / n];
  const confidence = c / a;
  const otherwise = a === n ? confidence : (b - c) / (n - a);
  return {
    support: both,
    confidence,
    lift: confidence / right,
    leverage: both - left * right,
    conviction: c === a ? Infinity : (1 - right) / (1 - confidence),
    jaccard: both / (left + right - both),
    cosine: both / Math.sqrt(left * right),
    kulczynski: (confidence + c / b) / 2,
    zhang: (confidence - otherwise) / Math.max(confidence, otherwise),
  };
}

export const compareRoughly = (x, y) => (x === y || Math.abs(x - y) < 1e-11 ? 0 : Math.sign(x - y));

export function meets(value, { comparison, value: { numerator, denominator } }) {
  const sign = compareRoughly(value, Number(numerator) / Number(denominator));
  return { ">=": sign >= 0, ">": sign > 0, "<=": sign <= 0, "<": sign < 0 }[comparison];
}
