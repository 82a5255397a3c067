/** An exact rational with a positive denominator. Floating point would lose results on a boundary. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?\s*(%?)$/i;

/** Reads `0.07`, `7%` or `7e-2` as 7/100, in lowest terms. A number is read as it prints. */
export function parseFraction(value: string | number): Fraction | null {
  const match = DECIMAL.exec(String(value).trim());
  if (match === null) return null;
  const [, sign, whole, decimals = "", exponent = "0", percent] = match;
  if (whole + decimals === "") return null;
  const shift = Number(exponent) - decimals.length - (percent ? 2 : 0);
  const numerator = BigInt(whole + decimals) * 10n ** BigInt(Math.max(shift, 0));
  const denominator = 10n ** BigInt(Math.max(-shift, 0));
  const divisor = greatestCommonDivisor(numerator, denominator);
  return { numerator: (sign === "-" ? -numerator : numerator) / divisor, denominator: denominator / divisor };
}

/** The least integer that is at least `fraction` times `total`, for a fraction that is not negative. */
export function ceilTimes({ numerator, denominator }: Fraction, total: number): number {
  return Number((numerator * BigInt(total) + denominator - 1n) / denominator);
}

export function toNumber({ numerator, denominator }: Fraction): number {
  return Number(numerator) / Number(denominator);
}

/** The exact decimal of a fraction that `parseFraction` made. */
export function formatFraction({ numerator, denominator }: Fraction): string {
  let decimals = 0;
  while (10n ** BigInt(decimals) % denominator !== 0n) decimals++;
  const scaled = (numerator * 10n ** BigInt(decimals)) / denominator;
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${scaled < 0n ? "-" : ""}${digits.slice(0, point)}${decimals > 0 ? "." : ""}${digits.slice(point)}`;
}

function greatestCommonDivisor(a: bigint, b: bigint): bigint {
  return b === 0n ? a : greatestCommonDivisor(b, a % b);
}
