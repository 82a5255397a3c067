import { expect, it } from "vitest";
import { mineItemsets } from "../../../mining/mine-itemsets.js";
import { CountedPairs } from "../../../mining/miners/eclat/counted-pairs.js";
import { chooseMiner, databaseOf } from "../../../mining/miners/search/choose-miner.js";
import { rootOf } from "../../../mining/miners/search/root.js";
import { sortItemsets } from "../../../mining/sort-itemsets.js";
import { mineTop } from "../../../mining/top.js";
import { KINDS } from "../../../schemas/data/mining.js";
import { Random } from "../../../sources/sample/random.js";
import { packBaskets } from "../plans/fixtures.js";

const QUERY = {
  minSize: 1,
  maxSize: Infinity,
  required: [],
  memory: 1024,
  maxItemsets: Infinity,
  countOnly: false,
};

it.each(KINDS)("few items in many baskets give the itemsets that FP-Growth gives: %s", (kind) => {
  for (let seed = 1; seed <= 20; seed++) {
    const random = new Random(seed);
    const draw = (length) => Array.from({ length }, () => random.zipf(40, 3) % 40);
    const groups = Array.from({ length: 6 }, () => draw(5));
    const basket = () => [
      ...new Set([...draw(random.between(1, 3)), ...(random.chance(0.1) ? random.pick(groups) : [])]),
    ];
    const baskets = packBaskets(Array.from({ length: 1500 }, basket));
    const query = { ...QUERY, kind, minCount: 2 * seed, miner: "auto" };
    const [root, byTree] = [rootOf(baskets, query), { ...query, miner: "fpgrowth" }];
    expect(databaseOf(root, chooseMiner(root, query), query.minCount)).toBeInstanceOf(CountedPairs);
    expect(sortItemsets(mineItemsets(baskets, query).itemsets)).toEqual(
      sortItemsets(mineItemsets(baskets, byTree).itemsets),
    );
    expect(mineTop(baskets, query, 60).itemsets).toEqual(mineTop(baskets, byTree, 60).itemsets);
  }
});
