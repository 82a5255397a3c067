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

/** The counts of one family, size by size, may take this many bits in all: about 45,000 optional items. */
const MOST_COUNT_BITS = 1.5e9;

/** Refuses to count the subsets of `optional` items, up to `most` of them, where the numbers would not fit in memory. */
export function assertCountable(optional: number, most: number): void {
  for (let chosen = 0, bits = 0, total = 0; chosen < Math.min(optional, most); chosen++) {
    bits += Math.log2((optional - chosen) / (chosen + 1));
    total += bits;
    if (total > MOST_COUNT_BITS)
      throw new BasketflowError(
        "TOO_MANY_RESULTS",
        `${optional.toLocaleString("en-US")} items are frequent together, and the counts of their subsets are too long to hold: try --kind closed or --max-size.`,
      );
  }
}

/** For where the itemsets must be listed, so that counting them is no way out. */
export function withoutAdviceToCount(message: string): string {
  return message.replace(/, (or )?--output count/, "");
}
