import type { Mined, Query } from "../../mining/query.js";
import { type Baskets, listCount } from "../../schemas/data/item-lists.js";
import type { MiningSummary } from "../../schemas/data/results.js";
import type { MiningContext } from "../context.js";
import type { FramedQuery } from "./frame-query.js";

export interface Selection {
  readonly mined: Pick<Mined, "itemsets" | "families" | "bySize">;
  readonly summary: MiningSummary;
}

/** The itemsets that the settings ask for. `earlier` is what ran across partitions, if anything did. */
export async function selectItemsets(
  { found, query, top }: FramedQuery,
  earlier: MiningSummary | null,
  context: MiningContext,
): Promise<Selection> {
  if ("itemsets" in found) {
    const { compute } = context;
    const mined = await (top === Infinity
      ? compute.run("filterItemsets", found.itemsets, query)
      : compute.run("topOfList", found.itemsets, query, top));
    return { mined, summary: earlier as MiningSummary };
  }
  const { mined, summary } = await mineBaskets(found.baskets, query, top, context);
  if (earlier === null || earlier.miner === "incremental") return { mined, summary: earlier ?? summary };
  return {
    mined,
    summary: {
      ...earlier,
      miner: summary.miner,
      fallback:
        top === context.settings.mining.top ? earlier.fallback : (summary.fallback ?? earlier.fallback),
      candidates: earlier.candidates + summary.candidates,
      falsePositives: earlier.falsePositives + summary.falsePositives,
    },
  };
}

async function mineBaskets(
  baskets: Baskets,
  query: Query,
  top: number,
  context: MiningContext,
): Promise<Selection> {
  const { compute, settings, partitions } = context;
  const { plan, seed, planSample } = settings.mining;
  if (top !== Infinity) {
    const fallback =
      plan === "auto" || plan === "single" ? null : "--top searches all the baskets in one place";
    const mined = await compute.run("mineTop", baskets, query, top);
    const isCut = top !== settings.mining.top && listCount(mined.itemsets) === top;
    return summarised(mined, "single", isCut ? cutShort(top) : fallback);
  }
  const sampling = { seed, share: planSample };
  if (plan === "toivonen") return compute.run("mineToivonen", baskets, query, sampling);
  if (plan === "sample") return compute.run("mineSample", baskets, query, sampling);
  if (plan === "pfp")
    return summarised(await compute.search({ baskets, query, groups: partitions }), plan, null);
  return summarised(await compute.search({ baskets, query, groups: null }), "single", null);
}

function cutShort(top: number): string {
  const shown = top.toLocaleString("en-US");
  return `only the first ${shown} itemsets are listed, of those that are in every basket; for all, give --min-support 100%, or try --kind closed`;
}

function summarised(mined: Mined, plan: MiningSummary["plan"], fallback: string | null): Selection {
  const { miner, passes, candidates, falsePositives } = mined;
  return { mined, summary: { plan, miner, passes, candidates, falsePositives, fallback } };
}
