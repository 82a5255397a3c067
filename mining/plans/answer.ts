import {
  type Baskets,
  type ItemLists,
  type Itemsets,
  ListBuilder,
  listCount,
} from "../../schemas/data/item-lists.js";
import { countItemsets } from "../counting/count-itemsets.js";
import { countJoins } from "../counting/count-joins.js";
import { countPairs } from "../counting/count-pairs.js";
import { Level } from "../counting/level.js";
import {
  ascendingLists,
  concatItemsets,
  indicesWhere,
  longestSize,
  noItemsets,
  occurringItems,
  pickLists,
  sizeAt,
  sortLists,
} from "../counting/lists.js";
import { rankBaskets, rankNamed, unrank } from "../counting/ranked-baskets.js";
import { countItems } from "../item-counts.js";
import type { Request } from "./rounds.js";
import { PLAN_BUDGET } from "./strategy.js";

/** One partition's reply in a round. `Request` says what each kind means. */
export function answer(baskets: Baskets, { kind, lists }: Request): Itemsets {
  switch (kind) {
    case "items":
      return occurringItems(countItems(baskets));
    case "count":
      return { ...noItemsets(), counts: countItemsets(baskets, lists) };
    case "extend":
      return extend(baskets, lists);
    case "gather":
      return cutDown(baskets, lists);
  }
}

function extend(baskets: Baskets, frequent: ItemLists): Itemsets {
  const size = longestSize(frequent);
  const ranking = rankNamed(countItems(baskets), frequent);
  const ranked = rankBaskets(baskets, ranking, size + 1);
  const lists = ascendingLists(frequent, ranking.rankOf);
  const whole = indicesWhere(listCount(lists), (index) => sizeAt(lists, index) === size);
  const steps =
    size === 1 ? countPairs(ranked, 1) : countJoins(ranked, new Level(sortLists(pickLists(lists, whole))), 1);
  const slices: Itemsets[] = [];
  let found = 0;
  for (const step of steps) {
    found += listCount(step.frequent);
    if (found > PLAN_BUDGET) return tooManyToSend();
    slices.push(step.frequent);
  }
  return unrank(concatItemsets(slices), ranking);
}

function tooManyToSend(): Itemsets {
  const marker = new ListBuilder();
  marker.close(1);
  return marker.build();
}

function cutDown(baskets: Baskets, wanted: ItemLists): Itemsets {
  const ranking = rankNamed(countItems(baskets), wanted);
  return unrank(rankBaskets(baskets, ranking, 1), ranking);
}
