import { type Itemsets, listCount } from "../../schemas/data/item-lists.js";
import { Tally } from "../counting/itemset-table.js";
import { ascendingLists, noItemsets } from "../counting/lists.js";
import type { Ask } from "./rounds.js";

/** Adds up equal lists. They stay in the order they came, so no request depends on how items are numbered. */
export function sumAnswers(answers: readonly Itemsets[]): Itemsets {
  const sums = new Tally();
  for (const answer of answers) {
    const lists = ascendingLists(answer);
    for (let index = 0; index < listCount(lists); index++) sums.add(lists, index, answer.counts[index]);
  }
  return sums.build();
}

/** One round: every item, with its count over all partitions. */
export async function askItems(ask: Ask): Promise<Itemsets> {
  return sumAnswers(await ask({ kind: "items", lists: noItemsets() }));
}
