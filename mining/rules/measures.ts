import { toNumber } from "../../schemas/data/fraction.js";
import type { Measure, MeasureBound } from "../../schemas/data/mining.js";

/** A function of the baskets that hold the whole rule (`c`), its left (`a`), its right (`b`), and of all (`n`). */
type Formula<Count, Value> = (c: Count, a: Count, b: Count, n: Count) => Value;

/** Each is one division of exact integers, so that rules whose measures are equal get equal numbers. */
export const FORMULAS: Readonly<Record<Measure, Formula<number, number>>> = {
  support: (c, _a, _b, n) => divide(c, n),
  confidence: (c, a) => divide(c, a),
  lift: (c, a, b, n) => divide(c * n, a * b),
  leverage: (c, a, b, n) => divide(c * n - a * b, n * n),
  conviction: (c, a, b, n) => (c === a ? Infinity : divide(a * (n - b), n * (a - c))),
  jaccard: (c, a, b) => divide(c, a + b - c),
  cosine: (c, a, b) => Math.sqrt(divide(c * c, a * b)),
  kulczynski: (c, a, b) => divide(c * (a + b), 2 * a * b),
  zhang: (c, a, b, n) => divide(c * n - a * b, Math.max(c * (n - a), a * (b - c))),
};

/** The same as a numerator and a denominator, for a rule that occurs. Cosine is squared; infinity is 1/0. */
const RATIOS: Readonly<Record<Measure, Formula<bigint, [bigint, bigint]>>> = {
  support: (c, _a, _b, n) => [c, n],
  confidence: (c, a) => [c, a],
  lift: (c, a, b, n) => [c * n, a * b],
  leverage: (c, a, b, n) => [c * n - a * b, n * n],
  conviction: (c, a, b, n) => (c === a ? [1n, 0n] : [a * (n - b), n * (a - c)]),
  jaccard: (c, a, b) => [c, a + b - c],
  cosine: (c, a, b) => [c * c, a * b],
  kulczynski: (c, a, b) => [c * (a + b), 2n * a * b],
  zhang: (c, a, b, n) => [c * n - a * b, larger(c * (n - a), a * (b - c)) || 1n],
};

/** Far more than rounding can move a measure. Only a value this near a bound is worth big integers. */
const NEAR = 1e-6;

export function measuresOf(
  count: number,
  antecedentCount: number,
  consequentCount: number,
  baskets: number,
): Record<Measure, number> {
  return {
    support: FORMULAS.support(count, antecedentCount, consequentCount, baskets),
    confidence: FORMULAS.confidence(count, antecedentCount, consequentCount, baskets),
    lift: FORMULAS.lift(count, antecedentCount, consequentCount, baskets),
    leverage: FORMULAS.leverage(count, antecedentCount, consequentCount, baskets),
    conviction: FORMULAS.conviction(count, antecedentCount, consequentCount, baskets),
    jaccard: FORMULAS.jaccard(count, antecedentCount, consequentCount, baskets),
    cosine: FORMULAS.cosine(count, antecedentCount, consequentCount, baskets),
    kulczynski: FORMULAS.kulczynski(count, antecedentCount, consequentCount, baskets),
    zhang: FORMULAS.zhang(count, antecedentCount, consequentCount, baskets),
  };
}

/** Tells exactly whether the counts of a rule meet a bound. */
export function boundTest(bound: MeasureBound): Formula<number, boolean> {
  const formula = FORMULAS[bound.measure];
  const limit = toNumber(bound.value);
  const fitsDouble = Number(bound.value.denominator) < Infinity;
  const margin = fitsDouble ? NEAR * Math.max(1, Math.abs(limit)) : Infinity;
  const wantsAbove = bound.comparison.startsWith(">");
  const allowsEqual = bound.comparison.endsWith("=");
  return (c, a, b, n) => {
    const roughly = formula(c, a, b, n) - limit;
    const excess = Math.abs(roughly) > margin ? roughly : exactExcess(bound, c, a, b, n);
    return excess === 0 ? allowsEqual : excess > 0 === wantsAbove;
  };
}

/** A number with the sign of the measure minus the bound. */
function exactExcess({ measure, value }: MeasureBound, c: number, a: number, b: number, n: number): number {
  const [above, below] = RATIOS[measure](BigInt(c), BigInt(a), BigInt(b), BigInt(n));
  const { numerator, denominator } = value;
  if (measure !== "cosine") return Number(above * denominator - numerator * below);
  return numerator < 0n ? 1 : Number(above * denominator ** 2n - numerator ** 2n * below);
}

function divide(numerator: number, denominator: number): number {
  return denominator === 0 ? 0 : numerator / denominator;
}

function larger(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}
