import { type Baskets, listCount } from "../../../schemas/data/item-lists.js";
import { countPairs } from "../../counting/count-pairs.js";
import { hashPair } from "../../counting/hash.js";
import { sizeAt } from "../../counting/lists.js";
import type { Mined, Query } from "../../query.js";
import { mineApriori } from "./apriori.js";
import { mineByLevels } from "./by-levels.js";
import { basketsWith } from "./required.js";

/** Hashing more pairs than this, rare items' included, takes far longer than the filter could ever save. */
const MOST_HASHED_PAIRS = 2 ** 29;
const MOST_BUCKETS = 2 ** 28;
/** With this many buckets for each pair, few pairs share one, and more would only miss the cache. */
const BUCKETS_PER_PAIR = 4;

/**
 * Park, Chen and Yu's Apriori. The first pass, which counts items, also counts pairs by their hash bucket. The
 * second gives a counter only to a pair of frequent items whose bucket was frequent.
 */
export function minePcy(baskets: Baskets, query: Query): Mined {
  const holders = basketsWith(baskets, query.required);
  const pairs = pairsIn(holders);
  if (pairs > MOST_HASHED_PAIRS) return mineApriori(baskets, query);
  const distinctPairs = Math.min(pairs, (baskets.itemCount * (baskets.itemCount - 1)) / 2);
  const buckets = bucketCount(query.memory, distinctPairs);
  const bitmap = frequentBuckets(hashPairs(holders, buckets), query.minCount);
  return mineByLevels(holders, query, "pcy", (ranked, itemOf) =>
    countPairs(ranked, query.minCount, (first, second) => {
      const bucket = bucketOf(itemOf[first], itemOf[second], buckets);
      return (bitmap[bucket >>> 5] & (1 << bucket)) !== 0;
    }),
  );
}

/** As many four-byte buckets as fit in `memory` and are of use. A power of two, so that a mask picks one. */
export function bucketCount(memory: number, distinctPairs: number): number {
  const most = Math.min(
    memory / Int32Array.BYTES_PER_ELEMENT,
    BUCKETS_PER_PAIR * distinctPairs,
    MOST_BUCKETS,
  );
  return 2 ** Math.floor(Math.log2(Math.max(most, 1)));
}

function pairsIn(baskets: Baskets): number {
  let pairs = 0;
  for (let basket = 0; basket < listCount(baskets); basket++) {
    pairs += (sizeAt(baskets, basket) * (sizeAt(baskets, basket) - 1)) / 2;
  }
  return pairs;
}

function bucketOf(a: number, b: number, buckets: number): number {
  return hashPair(Math.min(a, b), Math.max(a, b)) & (buckets - 1);
}

function hashPairs({ starts, items }: Baskets, buckets: number): Int32Array {
  const counts = new Int32Array(buckets);
  for (let basket = 0; basket < starts.length - 1; basket++) {
    const end = starts[basket + 1];
    for (let at = starts[basket]; at < end; at++) {
      for (let later = at + 1; later < end; later++) counts[bucketOf(items[at], items[later], buckets)]++;
    }
  }
  return counts;
}

/** One bit in place of each count, which leaves the memory to the second pass. */
function frequentBuckets(counts: Int32Array, minCount: number): Int32Array {
  const bitmap = new Int32Array(Math.ceil(counts.length / 32));
  for (let bucket = 0; bucket < counts.length; bucket++) {
    if (counts[bucket] >= minCount) bitmap[bucket >>> 5] |= 1 << bucket;
  }
  return bitmap;
}
