import type { Fraction } from "../../../schemas/data/fraction.js";
import type { Threshold } from "../../../schemas/data/mining.js";
import { BasketflowError } from "../../../schemas/errors.js";
import { checkOptions, pick } from "../../../schemas/options/check.js";
import { flagOf, type Option } from "../../../schemas/options/option.js";
import { settingsOf } from "../../../schemas/options/settings.js";
import { EVERY_RUN, SWEEP_LISTS, SWEEP_OPTIONS } from "../../../schemas/options/tools.js";
import type { MineOptions } from "../../../schemas/options/types.js";
import { callback } from "../../../schemas/options/values.js";
import type { Algorithm, SweepOptions } from "./types.js";

export interface SweepSettings {
  /** Empty when the data is to choose. */
  readonly thresholds: readonly Threshold[];
  readonly algorithms: readonly Algorithm[];
  readonly shares: readonly Fraction[];
  /** The options that every run has in common. */
  readonly common: MineOptions;
}

/** Refuses bad options before any input is read. */
export function checkSweep(options: SweepOptions): SweepSettings {
  const { supports, counts, plans, miners, shares, ...rest } = options;
  const checked = checkOptions({ ...SWEEP_OPTIONS, onRun: callback() }, rest);
  const planList = [...new Set(eachOf("plans", SWEEP_LISTS.plans, plans))];
  const minerList = [...new Set(eachOf("miners", SWEEP_LISTS.miners, miners))];
  settingsOf({ ...checked, plan: planList.find(drawsSample) }, "itemsets");
  return {
    thresholds: [
      ...eachOf("supports", SWEEP_LISTS.supports, supports).map(
        (support): Threshold => ({ kind: "support", support }),
      ),
      ...eachOf("counts", SWEEP_LISTS.counts, counts).map((count): Threshold => ({ kind: "count", count })),
    ],
    algorithms: planList.flatMap((plan) => minerList.map((miner) => ({ plan, miner }))),
    shares: eachOf("shares", SWEEP_LISTS.shares, shares),
    common: pick(options, EVERY_RUN),
  };
}

export function drawsSample(plan: Algorithm["plan"]): boolean {
  return plan === "toivonen" || plan === "sample";
}

function eachOf<T>(option: string, entry: Option<unknown, T>, given: unknown = entry.default): T[] {
  if (given === undefined) return [];
  const texts = [given].flat().join(",").split(",");
  if (texts.some((text) => text.trim() === "")) {
    throw new BasketflowError(
      "BAD_OPTION",
      `${flagOf(option)} must be values separated by commas, not "${given}"`,
    );
  }
  return texts.map((text) => checkOptions({ [option]: entry }, { [option]: text.trim() })[option] as T);
}
