import { listCount } from "../../../schemas/data/item-lists.js";
import type { Query } from "../../query.js";
import { CountedPairs } from "../eclat/counted-pairs.js";
import { eclatDatabase } from "../eclat/id-lists.js";
import { fpTreeOf } from "../fpgrowth/fp-tree.js";
import type { Database } from "./database.js";
import type { Root } from "./root.js";

export type DepthFirstMiner = "eclat" | "fpgrowth";

/** From this share of the frequent items in the average basket, baskets have long prefixes in common. */
const TREE_DENSITY = 0.1;

/** The miner that the query names, or else FP-Growth where a tree will compress the baskets well. */
export function chooseMiner(root: Root, query: Query): DepthFirstMiner {
  if (query.miner === "eclat" || query.miner === "fpgrowth") return query.miner;
  return isDense(root) ? "fpgrowth" : "eclat";
}

export function databaseOf(root: Root, miner: DepthFirstMiner, minCount: number): Database {
  if (miner === "fpgrowth") return fpTreeOf(root);
  return !isDense(root) && CountedPairs.suits(root)
    ? new CountedPairs(root, Math.max(minCount, 1))
    : eclatDatabase(root);
}

function isDense({ header, baskets }: Root): boolean {
  return header.totalCount() > TREE_DENSITY * header.size * listCount(baskets);
}
