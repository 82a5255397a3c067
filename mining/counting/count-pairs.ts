import { ListBuilder, withRoom } from "../../schemas/data/item-lists.js";
import type { Counted } from "./level.js";
import { indicesWhere } from "./lists.js";
import { PairTable } from "./pair-table.js";
import type { RankedBaskets } from "./ranked-baskets.js";

/** The most counters in a triangular matrix, and the most pairs in a hash table, during one pass. */
const MATRIX_CELLS = 2 ** 25;
const TABLE_PAIRS = 2 ** 22;

/** False for a pair that is known to be infrequent, and so needs no counter. */
export type PairFilter = (first: number, second: number) => boolean;

/**
 * Counts the pairs that occur. Each step is one pass over the baskets; there are several only when the counters
 * would not fit, and then each takes a range of first items, so that the caller can stop in between.
 */
export function* countPairs(
  baskets: RankedBaskets,
  minCount: number,
  filter: PairFilter | null = null,
): Generator<Counted> {
  const { itemCount } = baskets;
  const partners = mostPartners(baskets);
  const cells = (itemCount * (itemCount - 1)) / 2;
  const mostPairs = partners.reduce((sum, count) => sum + count, 0);
  // A matrix is far quicker per pair, but pays for each cell, used or not.
  if (filter === null && cells <= Math.min(MATRIX_CELLS, 32 * mostPairs)) {
    yield countInMatrix(baskets, minCount);
    return;
  }
  for (let from = 0, to = 0; from < itemCount; from = to) {
    for (let pairs = 0; to < itemCount && pairs < TABLE_PAIRS; to++) pairs += partners[to];
    yield countInTable(baskets, minCount, filter, from, to);
  }
}

/** For each item, a bound on the number of later items that share a basket with it. */
function mostPartners({ starts, items, itemCount }: RankedBaskets): Float64Array {
  const partners = new Float64Array(itemCount);
  for (let basket = 0; basket < starts.length - 1; basket++) {
    const end = starts[basket + 1];
    for (let at = starts[basket]; at < end; at++) partners[items[at]] += end - at - 1;
  }
  return partners.map((count, item) => Math.min(count, itemCount - item - 1));
}

/** In a triangular matrix over `size` things, the pair `first < second` is at `rowOf(first, size) + second`. */
export function rowOf(first: number, size: number): number {
  return (first * (2 * size - first - 3)) / 2 - 1;
}

function countInMatrix({ starts, items, counts, itemCount }: RankedBaskets, minCount: number): Counted {
  const matrix = new Int32Array((itemCount * (itemCount - 1)) / 2);
  for (let basket = 0; basket < counts.length; basket++) {
    const weight = counts[basket] | 0;
    const end = starts[basket + 1];
    for (let at = starts[basket]; at < end; at++) {
      const row = rowOf(items[at], itemCount) | 0;
      for (let later = at + 1; later < end; later++) matrix[row + items[later]] += weight;
    }
  }
  const frequent = new ListBuilder();
  let candidates = 0;
  for (let first = 0, cell = 0; first < itemCount; first++) {
    for (let second = first + 1; second < itemCount; second++, cell++) {
      if (matrix[cell] > 0) candidates++;
      if (matrix[cell] >= minCount) frequent.add([first, second], matrix[cell]);
    }
  }
  return { frequent: frequent.build(), candidates };
}

function countInTable(
  { starts, items, counts, itemCount }: RankedBaskets,
  minCount: number,
  filter: PairFilter | null,
  from: number,
  to: number,
): Counted {
  const table = new PairTable();
  let totals = new Int32Array(64);
  for (let basket = 0; basket < counts.length; basket++) {
    const end = starts[basket + 1];
    for (let at = starts[basket]; at < end && items[at] < to; at++) {
      if (items[at] < from) continue;
      totals = withRoom(totals, table.size + end - at);
      for (let later = at + 1; later < end; later++) {
        if (filter === null || filter(items[at], items[later])) {
          totals[table.intern(items[at], items[later])] += counts[basket];
        }
      }
    }
  }
  // One number for each pair lets the built-in numeric sort order them.
  const kept = indicesWhere(table.size, (pair) => totals[pair] >= minCount);
  const keys = new Float64Array(kept).map((pair) => table.first(pair) * itemCount + table.second(pair));
  const frequent = new ListBuilder();
  for (const key of keys.sort()) {
    const first = Math.floor(key / itemCount);
    const second = key - first * itemCount;
    frequent.add([first, second], totals[table.find(first, second)]);
  }
  return { frequent: frequent.build(), candidates: table.size };
}
