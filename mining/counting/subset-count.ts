/** How many subsets of `size` items have from `fewest` to `most` of them. Rounded past 2^53: it is for budgets. */
export function subsetCount(size: number, fewest: number, most: number): number {
  let total = 0;
  let ways = 1;
  for (let taken = 1; taken <= Math.min(size, most) && total < Infinity; taken++) {
    ways = (ways * (size - taken + 1)) / taken;
    if (taken >= fewest) total += ways;
  }
  return total;
}
