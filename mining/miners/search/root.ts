import { type Baskets, ListBuilder, listAt, listCount } from "../../../schemas/data/item-lists.js";
import { countItems } from "../../item-counts.js";
import type { Query } from "../../query.js";
import { Header } from "./header.js";

/** Where a search starts: what one pass over the baskets tells. */
export interface Root {
  /** Only those that can hold an itemset that the query asks for. */
  readonly baskets: Baskets;
  readonly required: readonly number[];
  /** The other items that are in every one of the baskets. */
  readonly universal: readonly number[];
  /** The remaining frequent items. */
  readonly header: Header;
  /** Each item's rank in the header, or -1. */
  readonly ranks: Int32Array;
}

export function rootOf(all: Baskets, query: Query): Root {
  const required = [...new Set(query.required)];
  const baskets = required.length > 0 || query.minSize > 1 ? eligible(all, required, query.minSize) : all;
  const counts = countItems(baskets);
  const frequent = itemsReaching(counts, Math.max(query.minCount, 1));
  const universal: number[] = [];
  const header = new Header();
  header.reset(frequent.length);
  for (let i = 0; i < frequent.length; i++) {
    const item = frequent[i];
    if (counts[item] < listCount(baskets)) header.sources[header.open++] = item;
    else if (!required.includes(item)) universal.push(item);
  }
  header.size = header.open;
  header.sortOpen(counts);
  return { baskets, required, universal, header, ranks: rankInPlace(header, counts) };
}

function itemsReaching(counts: Int32Array, minCount: number): number[] {
  const items: number[] = [];
  for (let item = 0; item < counts.length; item++) if (counts[item] >= minCount) items.push(item);
  return items;
}

/** The counts become the ranks, which saves a second array as long as the vocabulary. */
function rankInPlace(header: Header, counts: Int32Array): Int32Array {
  const { sources, names, size } = header;
  names.set(sources);
  for (let rank = 0; rank < size; rank++) header.counts[rank] = counts[sources[rank]];
  counts.fill(-1);
  for (let rank = 0; rank < size; rank++) counts[sources[rank]] = rank;
  return counts;
}

/** The baskets that are dropped hold no wanted itemset, nor a superset of one, so no count changes. */
function eligible(baskets: Baskets, required: readonly number[], minSize: number): Baskets {
  const { starts, items } = baskets;
  const kept = new ListBuilder();
  for (let basket = 0; basket < listCount(baskets); basket++) {
    const end = starts[basket + 1];
    if (end - starts[basket] < minSize) continue;
    if (required.length > 0 && !holdsAll(listAt(baskets, basket), required)) continue;
    for (let at = starts[basket]; at < end; at++) kept.push(items[at]);
    kept.close();
  }
  return { ...kept.build(), itemCount: baskets.itemCount };
}

function holdsAll(basket: Int32Array, items: readonly number[]): boolean {
  return items.every((item) => basket.includes(item));
}
