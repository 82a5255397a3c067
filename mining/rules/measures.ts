import { type Fraction, logOf, toNumber } from "../../schemas/data/fraction.js";
import type { Criterion, Measure, MeasureBound } from "../../schemas/data/mining.js";
import { SAME_LOG } from "./corrections.js";
import { logPValue } from "./fisher.js";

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

/** The higher its score, the earlier a rule comes. */
export function scoreBy(criterion: Criterion): Formula<number, number> {
  return criterion === "pValue" ? (c, a, b, n) => -logPValue(c, a, b, n) : FORMULAS[criterion];
}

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

/** Tells whether the counts of a rule meet a bound: exactly, but for a p-value. */
export function boundTest({ measure, comparison, value }: MeasureBound): Formula<number, boolean> {
  const excessOf = measure === "pValue" ? excessOfPValue(value) : excessOfMeasure(measure, value);
  const [wantsAbove, allowsEqual] = [comparison.startsWith(">"), comparison.endsWith("=")];
  return (c, a, b, n) => {
    const excess = excessOf(c, a, b, n);
    return excess === 0 ? allowsEqual : excess > 0 === wantsAbove;
  };
}

// An excess is a number with the sign of the measure minus the bound.

function excessOfPValue(value: Fraction): Formula<number, number> {
  const limit = value.numerator > 0n ? logOf(value) : -Infinity;
  return (c, a, b, n) => {
    const excess = logPValue(c, a, b, n) - limit;
    return Math.abs(excess) <= SAME_LOG ? 0 : excess;
  };
}

function excessOfMeasure(measure: Measure, value: Fraction): Formula<number, number> {
  const [formula, limit] = [FORMULAS[measure], toNumber(value)];
  const fitsDouble = Number(value.denominator) < Infinity;
  const margin = fitsDouble ? NEAR * Math.max(1, Math.abs(limit)) : Infinity;
  return (c, a, b, n) => {
    const roughly = formula(c, a, b, n) - limit;
    return Math.abs(roughly) > margin ? roughly : exactExcess(measure, value, c, a, b, n);
  };
}

function exactExcess(measure: Measure, value: Fraction, c: number, a: number, b: number, n: number): number {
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
