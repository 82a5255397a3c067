import { concatMap, type OperatorFunction } from "rxjs";
import type { PlanOutcome } from "../mining/plans/rounds.js";
import type { MiningSummary, Window } from "../schemas/data/results.js";
import type { Vocabulary } from "../schemas/data/vocabulary.js";
import { type MiningContext, timed } from "./context.js";
import { frameQuery } from "./query/frame-query.js";
import type { MinedWindow } from "./query/mined-window.js";
import { selectItemsets } from "./query/select-itemsets.js";
import { selectRules } from "./query/select-rules.js";

/** A whole window in one place: its baskets, or every frequent itemset in it. */
export interface CountedWindow extends Omit<PlanOutcome, "summary"> {
  readonly window: Window | null;
  readonly baskets: number;
  readonly vocabulary: Vocabulary;
  /** What ran across partitions, or null if the window was never split. */
  readonly summary: MiningSummary | null;
}

/** Gives each window its named, ordered itemsets and rules. */
export function finishWindows(context: MiningContext): OperatorFunction<CountedWindow, MinedWindow> {
  return concatMap((counted) => finishWindow(counted, context));
}

async function finishWindow(counted: CountedWindow, context: MiningContext): Promise<MinedWindow> {
  const { window, baskets } = counted;
  const { settings, compute } = context;
  const { framed, summary, bySize, itemsets } = await timed(context, "mine", async () => {
    const framed = await frameQuery(counted.found, counted.vocabulary, baskets, context);
    const { mined, summary } = await selectItemsets(framed, counted.summary, context);
    return {
      framed,
      summary,
      bySize: mined.bySize,
      itemsets: await compute.run("sortItemsets", mined.itemsets),
    };
  });
  const wanted = settings.rules;
  const rules =
    wanted && (await timed(context, "rules", () => selectRules(itemsets, framed, baskets, wanted, context)));
  const items = Array.from(
    { length: settings.mining.countOnly ? 0 : framed.vocabulary.size },
    (_, item) => item,
  );
  return {
    totals: {
      window,
      baskets,
      minCount: framed.query.minCount,
      highestCount: counted.highestCount ?? framed.highestCount,
      bySize,
      approximate: summary.plan === "sample",
      failure: null,
      summary,
    },
    itemsets,
    rules,
    ids: items.map((item) => framed.vocabulary.id(item)),
    labels: items.length === 0 ? [] : await timed(context, "label", () => framed.vocabulary.labels(items)),
  };
}
