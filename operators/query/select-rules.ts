import type { DerivedRules } from "../../mining/rules/derive-rules.js";
import { type Itemsets, ListBuilder } from "../../schemas/data/item-lists.js";
import type { RuleSettings } from "../../schemas/data/mining.js";
import type { MiningContext } from "../context.js";
import { findItems } from "./find-items.js";
import type { FramedQuery } from "./frame-query.js";

export async function selectRules(
  itemsets: Itemsets,
  { found, vocabulary, top }: FramedQuery,
  baskets: number,
  rules: RuleSettings,
  { compute, settings: { mining } }: MiningContext,
): Promise<DerivedRules> {
  const items = Array.from({ length: vocabulary.size }, (_, item) => item);
  const named = await findItems(rules.consequent, items, vocabulary);
  const consequent = [...new Set(named)].filter((item) => item !== undefined).sort((a, b) => a - b);
  const allowed = (await findItems(rules.anyConsequent, items, vocabulary)).filter(
    (item) => item !== undefined,
  );
  const anyConsequent = rules.anyConsequent.length === 0 ? undefined : allowed;
  const holdsEverySubset =
    mining.kind === "all" &&
    mining.minSize === 1 &&
    mining.with.length === 0 &&
    top === Infinity &&
    mining.plan !== "sample";
  return compute.run(
    "deriveRules",
    named.includes(undefined) ? new ListBuilder().build() : itemsets,
    holdsEverySubset ? { itemsets } : found,
    { ...rules, consequent, anyConsequent, baskets, maxRules: mining.maxItemsets },
  );
}
