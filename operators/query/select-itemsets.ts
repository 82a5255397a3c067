import type { Mined, Query } from "../../mining/query.js";
import type { Baskets } from "../../schemas/data/item-lists.js";
import type { MiningSummary } from "../../schemas/data/results.js";
import type { MiningContext } from "../context.js";
import type { FramedQuery } from "./frame-query.js";

export interface Selection {
  readonly mined: Pick<Mined, "itemsets" | "bySize">;
  readonly summary: MiningSummary;
}

/** The itemsets that the settings ask for. `earlier` is what ran across partitions, if anything did. */
export async function selectItemsets(
  { found, query }: FramedQuery,
  earlier: MiningSummary | null,
  context: MiningContext,
): Promise<Selection> {
  if ("itemsets" in found) {
    const { compute, settings } = context;
    const { top } = settings.mining;
    const mined = await (top === Infinity
      ? compute.run("filterItemsets", found.itemsets, query)
      : compute.run("topOfList", found.itemsets, query, top));
    return { mined, summary: earlier as MiningSummary };
  }
  const { mined, summary } = await mineBaskets(found.baskets, query, context);
  if (earlier === null || earlier.miner === "incremental") return { mined, summary: earlier ?? summary };
  return {
    mined,
    summary: {
      ...earlier,
      miner: summary.miner,
      candidates: earlier.candidates + summary.candidates,
      falsePositives: earlier.falsePositives + summary.falsePositives,
    },
  };
}

async function mineBaskets(baskets: Baskets, query: Query, context: MiningContext): Promise<Selection> {
  const { compute, settings, partitions } = context;
  const { plan, top, seed, planSample } = settings.mining;
  if (top !== Infinity) {
    const fallback =
      plan === "auto" || plan === "single" ? null : "--top searches all the baskets in one place";
    return summarised(await compute.run("mineTop", baskets, query, top), "single", fallback);
  }
  const sampling = { seed, share: planSample };
  if (plan === "toivonen") return compute.run("mineToivonen", baskets, query, sampling);
  if (plan === "sample") return compute.run("mineSample", baskets, query, sampling);
  if (plan === "pfp")
    return summarised(await compute.search({ baskets, query, groups: partitions }), plan, null);
  return summarised(await compute.search({ baskets, query, groups: null }), "single", null);
}

function summarised(mined: Mined, plan: MiningSummary["plan"], fallback: string | null): Selection {
  const { miner, passes, candidates, falsePositives } = mined;
  return { mined, summary: { plan, miner, passes, candidates, falsePositives, fallback } };
}
