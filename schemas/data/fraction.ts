/** An exact rational with a positive denominator. Floating point would lose results on a boundary. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?\s*(%?)$/i;
const RATIO = /^(\d{1,400}) ?\/ ?([1-9]\d{0,399})$/;

/** Reads `0.07`, `7%`, `7e-2` or `7/100`, in lowest terms. A number is read as it prints. */
export function parseFraction(value: string | number): Fraction | null {
  const text = String(value).trim();
  const [ratio, match] = [RATIO.exec(text), DECIMAL.exec(text)];
  if (ratio !== null) return inLowestTerms(BigInt(ratio[1]), BigInt(ratio[2]));
  if (match === null) return null;
  const [, sign, whole, decimals = "", exponent = "0", percent] = match;
  if (whole + decimals === "") return null;
  const shift = Number(exponent) - decimals.length - (percent ? 2 : 0);
  const numerator = BigInt(whole + decimals) * 10n ** BigInt(Math.max(shift, 0));
  const fraction = inLowestTerms(numerator, 10n ** BigInt(Math.max(-shift, 0)));
  return sign === "-" ? { ...fraction, numerator: -fraction.numerator } : fraction;
}

/**
 * The fraction with the least denominator that rounds to this double from 0 to 1, which is what a program that
 * computed `5 / 6` meant. It is among the convergents of the double's continued fraction, or between two of them.
 */
export function simplestFraction(value: number): Fraction {
  let [above, below] = [value, 1n];
  for (; !Number.isInteger(above); above *= 2) below *= 2n;
  let [older, last]: Fraction[] = [
    { numerator: 0n, denominator: 1n },
    { numerator: 1n, denominator: 0n },
  ];
  const after = (steps: bigint): Fraction => ({
    numerator: older.numerator + steps * last.numerator,
    denominator: older.denominator + steps * last.denominator,
  });
  for (let rest = BigInt(above); below > 0n; [rest, below] = [below, rest % below]) {
    let [tooFew, enough] = [0n, rest / below];
    if (after(enough).denominator > Number.MAX_SAFE_INTEGER) break;
    if (toNumber(after(enough)) === value) {
      while (enough - tooFew > 1n) {
        const middle = (tooFew + enough) / 2n;
        if (toNumber(after(middle)) === value) enough = middle;
        else tooFew = middle;
      }
      return after(enough);
    }
    [older, last] = [last, after(enough)];
  }
  return parseFraction(value) as Fraction;
}

/** The least integer that is at least `fraction` times `total`, for a fraction that is not negative. */
export function ceilTimes({ numerator, denominator }: Fraction, total: number): number {
  return Number((numerator * BigInt(total) + denominator - 1n) / denominator);
}

export function toNumber({ numerator, denominator }: Fraction): number {
  return Number(numerator) / Number(denominator);
}

/** The natural logarithm of a fraction that is not negative, even of one that a double could not hold. */
export function logOf({ numerator, denominator }: Fraction): number {
  const [above, below] = [String(numerator), String(denominator)];
  return Math.log(Number(`0.${above}`) / Number(`0.${below}`)) + Math.LN10 * (above.length - below.length);
}

/** As an exact decimal if there is one, and otherwise as `5/6`. */
export function formatFraction({ numerator, denominator }: Fraction): string {
  if (10n ** BigInt(denominator.toString(2).length) % denominator !== 0n)
    return `${numerator}/${denominator}`;
  let decimals = 0;
  while (10n ** BigInt(decimals) % denominator !== 0n) decimals++;
  const scaled = (numerator * 10n ** BigInt(decimals)) / denominator;
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${scaled < 0n ? "-" : ""}${digits.slice(0, point)}${decimals > 0 ? "." : ""}${digits.slice(point)}`;
}

function inLowestTerms(numerator: bigint, denominator: bigint): Fraction {
  const divisor = greatestCommonDivisor(numerator, denominator);
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

function greatestCommonDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? a : greatestCommonDivisor(b, a % b);
}
