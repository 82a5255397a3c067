const SMALL = 20;
/** A term this much smaller than the sum changes no digit of it. */
const NEGLIGIBLE = 1e-17;

/**
 * The logarithm of the p-value of Fisher's one-sided test: the chance that `c` or more of `n` baskets hold both sides
 * of a rule, were the `a` that hold one and the `b` that hold the other drawn at random. Its logarithm keeps rules
 * in order even where the value is too small for a double.
 */
export function logPValue(c: number, left: number, right: number, n: number): number {
  // A rule and its reverse get the very same number.
  const a = Math.min(left, right);
  const b = Math.max(left, right);
  if (c <= Math.max(0, a + b - n)) return 0;
  // The tail that is summed is the one that falls away, so that it ends soon and nothing cancels.
  if (c > Math.floor(((a + 1) * (b + 1)) / (n + 2))) return logOfTail(c, a, b, n);
  return Math.log1p(-Math.exp(logOfTail(a - c + 1, a, n - b, n)));
}

function logOfTail(c: number, a: number, b: number, n: number): number {
  let sum = 1;
  for (let k = c, term = 1; k < a && k < b && term > NEGLIGIBLE * sum; k++) {
    term *= ((a - k) * (b - k)) / ((k + 1) * (n - a - b + k + 1));
    sum += term;
  }
  return logOfTable(c, a, b, n) + Math.log(sum);
}

/**
 * The chance of exactly `c`. The logarithms of its nine factorials are far larger than their sum, and would lose its
 * digits. So the large part of each, x ln x - x, is gathered into how far the four cells are from what is expected.
 */
function logOfTable(c: number, a: number, b: number, n: number): number {
  const excess = (c * n - a * b) / n;
  const margins = smallPart(a) + smallPart(n - a) + smallPart(b) + smallPart(n - b) - smallPart(n);
  return (
    margins -
    cellPart(c, (a * b) / n, excess) -
    cellPart(a - c, (a * (n - b)) / n, -excess) -
    cellPart(b - c, ((n - a) * b) / n, -excess) -
    cellPart(n - a - b + c, ((n - a) * (n - b)) / n, excess)
  );
}

function cellPart(seen: number, expected: number, excess: number): number {
  return seen === 0 ? expected : seen * Math.log1p(excess / expected) - excess + smallPart(seen);
}

const SMALL_PARTS = new Float64Array(SMALL);
for (let x = 1, factorial = 1; x < SMALL; factorial *= ++x) SMALL_PARTS[x] = Math.log(factorial / x ** x) + x;

/** ln x! - (x ln x - x), by Stirling's series. */
function smallPart(x: number): number {
  if (x < SMALL) return SMALL_PARTS[x];
  const square = 1 / (x * x);
  const series = (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))) / x;
  return 0.5 * Math.log(2 * Math.PI * x) + series;
}
