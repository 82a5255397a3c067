import type { OperatorFunction } from "rxjs";
import { withoutAdviceToCount } from "../mining/limits.js";
import type { DerivedRules } from "../mining/rules/derive-rules.js";
import type { Itemsets, Rules } from "../schemas/data/item-lists.js";
import { hasPValues, type RuleSettings } from "../schemas/data/mining.js";
import type { WindowTotals } from "../schemas/data/results.js";
import type { Vocabulary } from "../schemas/data/vocabulary.js";
import { BasketflowError } from "../schemas/errors.js";
import type { MiningContext } from "./context.js";
import type { AtStage, WindowHead } from "./protocol.js";
import { frameQuery } from "./query/frame-query.js";
import { listItemsets } from "./query/list-itemsets.js";
import { selectRules } from "./query/select-rules.js";
import type { CountedWindow } from "./reconcile-counts.js";
import { eachWindow, headOf } from "./rx/each-window.js";

/** A window's itemsets and rules, in their final order, as integers. */
export interface MinedWindow extends WindowHead {
  readonly kind: "mined";
  readonly totals: WindowTotals;
  readonly itemsets: Itemsets;
  readonly rules: Rules | null;
  readonly hasPValues?: boolean;
  readonly predicting?: Rules | null;
  readonly vocabulary: Vocabulary;
}

/** Finds the itemsets and rules that the settings ask for, from a window's baskets or its frequent itemsets. */
export function mineWindows(
  context: MiningContext,
): OperatorFunction<AtStage<CountedWindow>, AtStage<MinedWindow>> {
  return eachWindow("counted", (counted: CountedWindow) =>
    mineWindow(counted, context).catch((error) => {
      if (error instanceof BasketflowError && context.settings.rules !== null)
        error.message = withoutAdviceToCount(error.message);
      throw error;
    }),
  );
}

async function mineWindow(counted: CountedWindow, context: MiningContext): Promise<MinedWindow> {
  const { window, baskets } = counted;
  const { settings, inStage } = context;
  const { framed, summary, bySize, itemsets, vocabulary } = await inStage("mine", async () => {
    const framed = await frameQuery(counted.found, counted.vocabulary, baskets, context);
    const { mined, summary, ...listed } = await listItemsets(framed, counted, context);
    return { framed, summary, bySize: counted.bySize ?? mined.bySize, ...listed };
  });
  const rulesFor = async (wanted: RuleSettings | null): Promise<DerivedRules | null> =>
    wanted && inStage("rules", () => selectRules(itemsets, framed, baskets, wanted, context));
  const rules = await rulesFor(settings.rules);
  const predicting = settings.predicting && { predicting: await rulesFor(settings.predicting) };
  const totals = {
    window,
    baskets,
    minCount: framed.query.minCount,
    highestCount: counted.highestCount ?? framed.highestCount,
    bySize,
    approximate: summary.plan === "sample",
    failure: null,
    summary,
    ...(rules?.test && { ruleTest: rules.test }),
    ...(settings.rules?.countOnly && { ruleCount: rules?.found }),
  };
  return {
    kind: "mined",
    ...headOf(counted),
    totals,
    itemsets,
    rules,
    hasPValues: hasPValues(settings.rules),
    ...predicting,
    vocabulary,
  };
}
