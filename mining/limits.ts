import { BasketflowError } from "../schemas/errors.js";

export function tooManyItemsets(limit: number): BasketflowError {
  return new BasketflowError(
    "TOO_MANY_RESULTS",
    `More than ${limit.toLocaleString("en-US")} itemsets are frequent: try --kind closed, --max-size, ` +
      "a higher --min-support or --min-count, --output count, or a larger --max-itemsets.",
  );
}

/** Lists have 32-bit indexes, whatever --max-itemsets allows. */
export function assertListable(items: number): void {
  if (items < 2 ** 31) return;
  throw new BasketflowError(
    "TOO_MANY_RESULTS",
    "The frequent itemsets hold over two billion items, too many to list: try --kind closed, --max-size, " +
      "a higher --min-support or --min-count, or --output count.",
  );
}
