import type { Baskets, ItemsetSink } from "../schemas/data/item-lists.js";
import { chooseMinCount } from "./choose-threshold.js";
import { filterItemsets } from "./filter-itemsets.js";
import { mineItemsets } from "./mine-itemsets.js";
import { FamilyLogger, Pourer } from "./miners/collectors/lister.js";
import { answer } from "./plans/answer.js";
import { minePfpGroups } from "./plans/pfp.js";
import { propose } from "./plans/propose.js";
import { mineSample } from "./plans/sample.js";
import { mineToivonen } from "./plans/toivonen.js";
import type { Claim, Mined, Query } from "./query.js";
import { deriveRules } from "./rules/derive-rules.js";
import { sortItemsets } from "./sort-itemsets.js";
import { mineTop, topMinCount } from "./top.js";
import { countAtRank, topOfList } from "./top-of-list.js";

/** A search that several threads can share. With `groups` it is parallel FP-Growth. */
export interface Search {
  readonly baskets: Baskets;
  readonly query: Query;
  readonly groups: number | null;
}

/** With a `sink`, a depth-first miner gives it each itemset as it is found, and returns none. */
export function search({ baskets, query, groups }: Search, claim?: Claim, sink?: ItemsetSink): Mined {
  if (groups !== null) return minePfpGroups(baskets, query, groups, claim);
  if (query.countOnly) return mineItemsets(baskets, query, claim);
  return mineItemsets(
    baskets,
    query,
    claim,
    sink === undefined ? new FamilyLogger(query) : new Pourer(query, sink),
  );
}

/** The work that can take long. Arguments and results are plain data, so any thread can do it. */
export const TASKS = {
  answer,
  chooseMinCount,
  countAtRank,
  deriveRules,
  filterItemsets,
  mineSample,
  mineToivonen,
  mineTop,
  propose,
  sortItemsets,
  topMinCount,
  topOfList,
};

export type Tasks = typeof TASKS;
