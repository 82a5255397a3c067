import { ListBuilder } from "../../schemas/data/item-lists.js";
import { bitCount } from "../miners/bits.js";
import { BasketBlocks } from "./basket-blocks.js";
import { rowOf } from "./count-pairs.js";
import type { Counted, Level } from "./level.js";
import { PrefixTree } from "./prefix-tree.js";
import type { RankedBaskets } from "./ranked-baskets.js";

/** About the most counters held during one pass. */
const COUNTERS = 2 ** 23;
const UNSEEN = 0;
const REJECTED = -1;

/**
 * Counts the itemsets one larger than those of `level`, which have two items or more. No candidate is listed: a
 * join is tested through its subsets when a basket first holds it. Each step is one pass over the baskets, for as
 * many families as the counters allow.
 */
export function* countJoins(baskets: RankedBaskets, level: Level, minCount: number): Generator<Counted> {
  const blocks = new BasketBlocks(baskets, level.size + 1);
  for (let family = 0; family < level.familyCount; ) {
    const families: number[] = [];
    const firstCounter = [0];
    for (; family < level.familyCount && firstCounter[families.length] < COUNTERS; family++) {
      if (level.joinCount(family) === 0) continue;
      firstCounter.push(firstCounter[families.length] + level.joinCount(family));
      families.push(family);
    }
    if (families.length === 0) return;
    yield collect(level, families, countFamilies(blocks, level, families, firstCounter), minCount);
  }
}

/** Fills one small triangular matrix for each family, with a cell for each two members. */
function countFamilies(
  blocks: BasketBlocks,
  level: Level,
  families: readonly number[],
  firstCounter: readonly number[],
): Int32Array {
  const { starts, items } = level.lists;
  const tree = new PrefixTree();
  const nodes = families.map((family) => {
    const start = starts[level.families[family]];
    return tree.insert(items, start, start + level.size - 1);
  });
  const familyAt = new Int32Array(tree.nodeCount).fill(-1);
  for (let index = 0; index < nodes.length; index++) familyAt[nodes[index]] = index;

  const { holdersOf } = blocks;
  const { lastItems } = level;
  const counters = new Int32Array(firstCounter[families.length]);
  const present = new Int32Array(holdersOf.length);
  const presentIn = new Int32Array(holdersOf.length);
  blocks.walk(tree, (node, holders, weight) => {
    const index = familyAt[node];
    if (index < 0) return;
    const eldest = level.families[families[index]];
    const members = level.families[families[index] + 1] - eldest;
    let found = 0;
    for (let member = 0; member < members; member++) {
      present[found] = member;
      presentIn[found] = holders & holdersOf[lastItems[eldest + member]];
      if (presentIn[found] !== 0) found++;
    }
    for (let a = 0; a < found - 1; a++) {
      const row = (firstCounter[index] + rowOf(present[a], members)) | 0;
      for (let b = a + 1; b < found; b++) {
        const both = presentIn[a] & presentIn[b];
        if (both === 0) continue;
        const cell = row + present[b];
        if (counters[cell] === UNSEEN && !level.isCandidate(eldest + present[a], eldest + present[b])) {
          counters[cell] = REJECTED;
        }
        if (counters[cell] !== REJECTED) counters[cell] += Math.imul(weight, bitCount(both));
      }
    }
  });
  return counters;
}

function collect(level: Level, families: readonly number[], counters: Int32Array, minCount: number): Counted {
  const frequent = new ListBuilder();
  let candidates = 0;
  let cell = 0;
  for (const family of families) {
    const end = level.families[family + 1];
    for (let earlier = level.families[family]; earlier < end; earlier++) {
      for (let later = earlier + 1; later < end; later++, cell++) {
        if (counters[cell] > UNSEEN) candidates++;
        if (counters[cell] >= minCount) level.addJoin(frequent, earlier, later, counters[cell]);
      }
    }
  }
  return { frequent: frequent.build(), candidates };
}
