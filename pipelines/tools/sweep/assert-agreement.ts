import type { Itemset, Listing } from "../../../schemas/data/results.js";
import { BasketflowError } from "../../../schemas/errors.js";
import { nameOf, type Trial } from "./types.js";

export interface Answer {
  readonly trial: Trial;
  readonly itemsets: Listing<Itemset>;
}

/** Results come in one order whatever found them, so equal answers are equal row by row. */
export function assertAgreement(first: Answer, second: Answer): void {
  for (let index = 0; index < Math.max(first.itemsets.length, second.itemsets.length); index++) {
    const [a, b] = [first.itemsets.at(index), second.itemsets.at(index)];
    if (a !== undefined && b !== undefined && isSame(a, b)) continue;
    throw new BasketflowError(
      "ANSWERS_DIFFER",
      `at count ${first.trial.minCount}, ${nameOf(first.trial)} found ${describe(a)} where ` +
        `${nameOf(second.trial)} found ${describe(b)}: this is a fault in basketflow, so please report it`,
    );
  }
}

function isSame(a: Itemset, b: Itemset): boolean {
  return (
    a.count === b.count &&
    a.items.length === b.items.length &&
    a.items.every((item, i) => item === b.items[i])
  );
}

function describe(itemset: Itemset | undefined): string {
  return itemset === undefined ? "nothing more" : `${JSON.stringify(itemset.items)} ${itemset.count} times`;
}
