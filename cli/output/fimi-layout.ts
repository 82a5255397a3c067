import type { WindowResult } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { lineMaker, lineShape } from "../../schemas/lines/itemset-lines.js";
import type { Layout } from "./layout.js";

export function refuseFimi(): never {
  throw new BasketflowError(
    "BAD_OPTION",
    "--output fimi is for the itemsets of one window: for windows, changes, rules or predictions, use jsonl or csv",
  );
}

/** The format of the FIMI workshops' miners, which has a place for nothing but an itemset and its count. */
export const fimiLayout: Layout = {
  *itemsets(result: WindowResult): Iterable<string> {
    const lineOf = lineMaker(lineShape("fimi", result));
    for (const itemset of result.itemsets) yield lineOf(itemset);
  },
  rules: refuseFimi,
  changes: refuseFimi,
  predictions: refuseFimi,
};
