import { type Baskets, type Itemsets, ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import { atLeast, highestOf, pushList } from "../counting/lists.js";
import type { Ask } from "./rounds.js";

/** Brings every basket to the reconciler, cut down to those of `items` that reach `minCount`. */
export async function gather(items: Itemsets, minCount: number, ask: Ask): Promise<Baskets> {
  const frequent = atLeast(items, minCount).items;
  const lists = { starts: Int32Array.of(0, frequent.length), items: frequent };
  const baskets = new ListBuilder();
  for (const answer of frequent.length > 0 ? await ask({ kind: "gather", lists }) : []) {
    for (let basket = 0; basket < listCount(answer); basket++) {
      for (let copy = 0; copy < answer.counts[basket]; copy++) {
        pushList(baskets, answer, basket);
        baskets.close();
      }
    }
  }
  const gathered = baskets.build();
  return { starts: gathered.starts, items: gathered.items, itemCount: highestOf(items.items) + 1 };
}
