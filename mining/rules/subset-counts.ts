import { type Baskets, type Itemsets, withRoom } from "../../schemas/data/item-lists.js";
import { BasketIndex } from "../counting/basket-index.js";
import { ItemsetTable } from "../counting/itemset-table.js";

/** Where the counts of a rule's two sides come from: a list that has every subset, or the baskets. */
export type CountSource = { readonly itemsets: Itemsets } | { readonly baskets: Baskets };

/** How many baskets hold the ascending `items[0 .. size)`. */
export type CountOf = (items: Int32Array, size: number) => number;

/** How many items of counted itemsets are remembered before starting afresh. */
const REMEMBERED_ITEMS = 2 ** 23;

export function subsetCounter(source: CountSource): CountOf {
  return "itemsets" in source ? lookUpIn(source.itemsets) : countIn(source.baskets);
}

function lookUpIn(itemsets: Itemsets): CountOf {
  const table = ItemsetTable.of(itemsets);
  return (items, size) => {
    const index = table.find(items, 0, size);
    if (index < 0)
      throw new Error(`Rules need the count of every subset, and {${items.slice(0, size)}} has none.`);
    return itemsets.counts[index];
  };
}

/** Itemsets share most of their subsets, so each count is remembered. */
function countIn(baskets: Baskets): CountOf {
  const index = new BasketIndex(baskets);
  let known = new ItemsetTable();
  let counts = new Float64Array(64);
  let remembered = 0;
  return (items, size) => {
    if (remembered > REMEMBERED_ITEMS) {
      known = new ItemsetTable();
      remembered = 0;
    }
    const fresh = known.size;
    const entry = known.intern(items, 0, size);
    if (entry === fresh) {
      remembered += size;
      counts = withRoom(counts, entry + 1);
      counts[entry] = index.count(items, size);
    }
    return counts[entry];
  };
}
