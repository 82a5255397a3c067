import type { Fraction } from "../../../schemas/data/fraction.js";
import type { Threshold } from "../../../schemas/data/mining.js";
import { BasketflowError } from "../../../schemas/errors.js";
import {
  checkOptions,
  flagOf,
  MINING_OPTIONS,
  PARTITIONS_OPTION,
  pick,
  READ_OPTIONS,
} from "../../../schemas/options/check.js";
import { settingsOf } from "../../../schemas/options/settings.js";
import type { MineOptions } from "../../../schemas/options/types.js";
import { callback, type OptionValue } from "../../../schemas/options/values.js";
import type { Algorithm, SweepOptions } from "./types.js";

const { minSupport, minCount, plan, miner, minSize, maxSize, kind, memory, maxItemsets, seed, planSample } =
  MINING_OPTIONS;
const { threads, signal } = READ_OPTIONS;
const EVERY_RUN = {
  minSize,
  maxSize,
  kind,
  memory,
  maxItemsets,
  seed,
  threads,
  signal,
  ...PARTITIONS_OPTION,
};
const DEFAULT_SHARES = "25%,50%,75%,100%";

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
  const { supports, counts, plans = "auto", miners = "auto", shares = DEFAULT_SHARES, ...rest } = options;
  const checked = checkOptions({ ...READ_OPTIONS, ...EVERY_RUN, planSample, onRun: callback() }, rest);
  const planList = [...new Set(eachOf("plans", plan, plans))];
  const minerList = [...new Set(eachOf("miners", miner, miners))];
  settingsOf({ ...checked, plan: planList.find(drawsSample) }, "itemsets");
  return {
    thresholds: [
      ...eachOf("supports", minSupport, supports).map((support): Threshold => ({ kind: "support", support })),
      ...eachOf("counts", minCount, counts).map((count): Threshold => ({ kind: "count", count })),
    ],
    algorithms: planList.flatMap((plan) => minerList.map((miner) => ({ plan, miner }))),
    shares: eachOf("shares", minSupport, shares),
    common: pick(options, EVERY_RUN),
  };
}

export function drawsSample(plan: Algorithm["plan"]): boolean {
  return plan === "toivonen" || plan === "sample";
}

function eachOf<T>(option: string, reader: OptionValue<T>, given: unknown): T[] {
  if (given === undefined) return [];
  const texts = [given].flat().join(",").split(",");
  if (texts.some((text) => text.trim() === "")) {
    throw new BasketflowError(
      "BAD_OPTION",
      `${flagOf(option)} must be values separated by commas, not "${given}"`,
    );
  }
  return texts.map((text) => checkOptions({ [option]: reader }, { [option]: text.trim() })[option] as T);
}
