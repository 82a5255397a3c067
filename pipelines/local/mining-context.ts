import type { MiningContext, Outlet } from "../../operators/context.js";
import { consequentSize } from "../../operators/query/predict-from-result.js";
import type { Stage } from "../../schemas/data/results.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions } from "../../schemas/options/check.js";
import { MINE_OPTIONS } from "../../schemas/options/local.js";
import type { Checked } from "../../schemas/options/option.js";
import { DEFAULT_PARTITIONS, settingsOf } from "../../schemas/options/settings.js";
import type { MineOptions } from "../../schemas/options/types.js";
import type { Lifetime } from "../job/lifetime.js";
import { type Caller, createCompute, defaultThreads, type OwnedCompute } from "./create-compute.js";

export interface Purpose {
  readonly caller?: Caller;
  /** What `top` bounds. */
  readonly ranked?: "itemsets" | "rules";
  /** Count the rules, and list none. */
  readonly countsRules?: boolean;
  /** Where the itemsets go, in place of the results. */
  readonly outlet?: (compute: OwnedCompute) => Outlet;
  /** The outlet takes them in any order. */
  readonly unsorted?: boolean;
  /** Also find the rules that `predict` would at this confidence. */
  readonly predictsAt?: MineOptions["minConfidence"];
}

export interface LocalMining {
  readonly context: MiningContext;
  readonly checked: Checked<typeof MINE_OPTIONS>;
  readonly threads: number;
}

/** Checks the options of a run in this process, and gives it threads for as long as it lives. */
export function prepareMining(options: MineOptions, purpose: Purpose, lifetime: Lifetime): LocalMining {
  const checked = checkOptions(MINE_OPTIONS, options);
  if (checked.changes && checked.countOnly)
    throw new BasketflowError("BAD_OPTION", "changes need the itemsets listed: leave out countOnly");
  const threads = checked.threads ?? defaultThreads();
  const { predictsAt: minConfidence } = purpose;
  const toPredict = { ...options, minConfidence, maxConsequent: consequentSize(checked) };
  const asked = settingsOf({ ...checked, unsorted: purpose.unsorted }, purpose.ranked ?? "itemsets");
  const settings = {
    ...asked,
    rules: asked.rules && { ...asked.rules, countOnly: purpose.countsRules },
    predicting:
      minConfidence === undefined
        ? null
        : settingsOf(checkOptions(MINE_OPTIONS, toPredict), "itemsets").rules,
  };
  const partitions =
    checked.partitions ?? (settings.mining.plan === "pfp" ? 8 * threads : DEFAULT_PARTITIONS);
  const compute = lifetime.own(createCompute(threads, purpose.caller ?? "may block"));
  return {
    context: {
      settings,
      partitions,
      compute,
      outlet: purpose.outlet?.(compute),
      inStage: stageTimer(options.onStage),
    },
    checked,
    threads,
  };
}

/** The shards of a window are worked on side by side, and the time that they overlap counts once. */
function stageTimer(onStage: MineOptions["onStage"]): MiningContext["inStage"] {
  const running = new Map<Stage, { readonly since: number; pieces: number }>();
  return async (stage, work) => {
    const spell = running.get(stage) ?? { since: performance.now(), pieces: 0 };
    running.set(stage, spell);
    spell.pieces++;
    const result = await work();
    if (--spell.pieces === 0 && running.delete(stage))
      onStage?.(stage, (performance.now() - spell.since) / 1000);
    return result;
  };
}
