import { type Baskets, ListBuilder, listAt, listCount } from "../../../schemas/data/item-lists.js";

/** `amount` baskets spread evenly through the input, whose beginning may be unlike its end. */
export function takeShare(baskets: Baskets, amount: number): Baskets {
  const total = listCount(baskets);
  if (amount === total) return baskets;
  const taken = new ListBuilder();
  for (let index = 0; index < amount; index++)
    taken.add(listAt(baskets, Math.floor((index * total) / amount)));
  const { starts, items } = taken.build();
  return { starts, items, itemCount: baskets.itemCount };
}
