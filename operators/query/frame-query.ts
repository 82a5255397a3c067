import { MOST_ITEMSETS } from "../../mining/choose-threshold.js";
import { atLeast, highestOf } from "../../mining/counting/lists.js";
import { countItems } from "../../mining/item-counts.js";
import type { PlanOutcome } from "../../mining/plans/rounds.js";
import type { Query } from "../../mining/query.js";
import { renumberBaskets, renumberItemsets, sortEach } from "../../mining/renumber.js";
import { minCountOf } from "../../mining/threshold.js";
import { ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import { subsetOf, type Vocabulary } from "../../schemas/data/vocabulary.js";
import type { MiningContext } from "../context.js";
import { findItems } from "./find-items.js";

type Found = PlanOutcome["found"];

/** A window cut down to its frequent items, numbered in order of id, so that integers sort as ids do. */
export interface FramedQuery {
  readonly found: Found;
  readonly vocabulary: Vocabulary;
  readonly query: Query;
  readonly highestCount: number;
  /** That of the settings, or fewer where no threshold was given and even the highest leaves too many itemsets. */
  readonly top: number;
}

export async function frameQuery(
  found: Found,
  vocabulary: Vocabulary,
  baskets: number,
  context: MiningContext,
): Promise<FramedQuery> {
  const { threshold, minSize, maxSize, kind, miner, memory, maxItemsets, countOnly, top } =
    context.settings.mining;
  const counts = itemCountsOf(found, vocabulary.size);
  const floor = threshold === null ? 1 : minCountOf(threshold, baskets);
  const eligible = itemsWithAtLeast(counts, floor);
  const named = await findItems(context.settings.mining.with, eligible, vocabulary);
  const required = [...new Set(named)].filter((item) => item !== undefined);
  const loose = { minCount: floor, minSize, maxSize, kind, required, miner, memory, maxItemsets, countOnly };

  const isPossible = !named.includes(undefined);
  const raised = isPossible ? await raiseThreshold(found, loose, context) : floor;
  const isUnreachable = threshold === null && raised > Math.max(baskets, 1);
  const minCount = isUnreachable ? baskets : raised;
  const holdsRequired = isPossible && required.every((item) => counts[item] >= minCount);
  const frequent = holdsRequired ? eligible.filter((item) => counts[item] >= minCount) : [];
  const kept = countOnly ? frequent : inOrderOfId(frequent, vocabulary);
  return {
    found: renumber(minCount > floor ? above(found, minCount) : found, kept, vocabulary.size),
    vocabulary: subsetOf(vocabulary, kept),
    query: { ...loose, minCount, required: holdsRequired ? required.map((item) => kept.indexOf(item)) : [] },
    highestCount: highestOf(counts),
    top: isUnreachable && !countOnly ? Math.min(MOST_ITEMSETS, maxItemsets) : top,
  };
}

/** The threshold that was given, or else the one that `--top` implies, or else one chosen from the data. */
async function raiseThreshold(
  found: Found,
  query: Query,
  { settings: { mining }, compute }: MiningContext,
): Promise<number> {
  if (mining.threshold !== null && mining.top === Infinity) return query.minCount;
  if ("itemsets" in found) {
    const last =
      query.kind === "maximal"
        ? null
        : await compute.run("countAtRank", sortEach(found.itemsets), query, mining.top);
    return last ?? query.minCount;
  }
  return mining.top === Infinity
    ? compute.run("chooseMinCount", found.baskets, query)
    : compute.run("topMinCount", found.baskets, query, mining.top);
}

function itemCountsOf(found: Found, itemCount: number): Int32Array {
  if ("baskets" in found) return countItems(found.baskets);
  const { starts, items, counts } = found.itemsets;
  const itemCounts = new Int32Array(itemCount);
  for (let index = 0; index < listCount(found.itemsets); index++) {
    if (starts[index + 1] - starts[index] === 1) itemCounts[items[starts[index]]] = counts[index];
  }
  return itemCounts;
}

function itemsWithAtLeast(counts: Int32Array, minCount: number): number[] {
  const items: number[] = [];
  for (let item = 0; item < counts.length; item++) if (counts[item] >= minCount) items.push(item);
  return items;
}

function inOrderOfId(items: readonly number[], vocabulary: Vocabulary): number[] {
  return items
    .map((item) => ({ item, id: vocabulary.id(item) }))
    .sort((a, b) => (a.id < b.id ? -1 : 1))
    .map(({ item }) => item);
}

function above(found: Found, minCount: number): Found {
  return "baskets" in found ? found : { itemsets: atLeast(found.itemsets, minCount) };
}

function renumber(found: Found, kept: readonly number[], itemCount: number): Found {
  if ("baskets" in found) return { baskets: renumberBaskets(found.baskets, kept) };
  return {
    itemsets:
      kept.length === 0 ? new ListBuilder().build() : renumberItemsets(found.itemsets, kept, itemCount),
  };
}
