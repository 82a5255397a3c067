import { listCount } from "../../../schemas/data/item-lists.js";
import type { Query } from "../../query.js";
import { eclatDatabase } from "../eclat/id-lists.js";
import { fpTreeOf } from "../fpgrowth/fp-tree.js";
import type { Database } from "./database.js";
import type { Root } from "./root.js";

export type DepthFirstMiner = "eclat" | "fpgrowth";

/** From this share of the frequent items in the average basket, baskets have long prefixes in common. */
const TREE_DENSITY = 0.1;

/** The miner that the query names, or else FP-Growth where a tree will compress the baskets well. */
export function chooseMiner({ header, baskets }: Root, query: Query): DepthFirstMiner {
  if (query.miner === "eclat" || query.miner === "fpgrowth") return query.miner;
  return header.totalCount() > TREE_DENSITY * header.size * listCount(baskets) ? "fpgrowth" : "eclat";
}

export function databaseOf(root: Root, miner: DepthFirstMiner): Database {
  return miner === "eclat" ? eclatDatabase(root) : fpTreeOf(root);
}
