import type { MiningContext } from "../../operators/context.js";
import { type Checked, checkOptions } from "../../schemas/options/check.js";
import { MINE_OPTIONS } from "../../schemas/options/local.js";
import { DEFAULT_PARTITIONS, settingsOf } from "../../schemas/options/settings.js";
import type { MineOptions } from "../../schemas/options/types.js";
import type { Lifetime } from "../job/lifetime.js";
import { type Caller, createCompute, defaultThreads } from "./create-compute.js";

export interface Purpose {
  readonly caller?: Caller;
  /** What `top` bounds. */
  readonly ranked?: "itemsets" | "rules";
}

export interface LocalMining {
  readonly context: MiningContext;
  readonly checked: Checked<typeof MINE_OPTIONS>;
  readonly threads: number;
}

/** Checks the options of a run in this process, and gives it threads for as long as it lives. */
export function prepareMining(options: MineOptions, purpose: Purpose, lifetime: Lifetime): LocalMining {
  const checked = checkOptions(MINE_OPTIONS, options);
  const threads = checked.threads ?? defaultThreads();
  const settings = settingsOf(checked, purpose.ranked ?? "itemsets");
  const partitions =
    checked.partitions ?? (settings.mining.plan === "pfp" ? 8 * threads : DEFAULT_PARTITIONS);
  const compute = lifetime.own(createCompute(threads, purpose.caller ?? "may block"));
  return {
    context: { settings, partitions, compute, onStage: options.onStage ?? (() => {}) },
    checked,
    threads,
  };
}
