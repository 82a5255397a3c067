import { mineItemsets } from "../../../mining/mine-itemsets.js";
import { ListBuilder } from "../../../schemas/data/item-lists.js";

/** The frequent itemsets of what `read` gave. */
export function itemsetsOf({ baskets, ids }, minCount, maxSize = Infinity) {
  const lists = new ListBuilder();
  for (const basket of baskets) lists.add([...new Set(basket)]);
  return mineItemsets(
    { ...lists.build(), itemCount: ids.length },
    {
      minCount,
      minSize: 1,
      maxSize,
      kind: "all",
      required: [],
      miner: "auto",
      memory: 1 << 24,
      maxItemsets: 1e6,
      countOnly: false,
    },
  );
}
