import { toNumber } from "../data/fraction.js";
import type { MiningSettings, RuleSettings, Threshold } from "../data/mining.js";
import { inZone, type WindowSpec } from "../data/window.js";
import { BasketflowError } from "../errors.js";
import { withDefaults } from "./check.js";
import { MINING_OPTIONS } from "./mining.js";
import type { Checked } from "./option.js";
import { DEFAULT_CORRECTION, RULE_OPTIONS } from "./rules.js";

export const DEFAULT_PARTITIONS = 8;

/** Everything that decides what a window's result is. */
export interface Settings {
  readonly window: WindowSpec;
  readonly mining: MiningSettings;
  /** Null when no rules are asked for. */
  readonly rules: RuleSettings | null;
  /** Other rules, to predict by, for one who wants both. */
  readonly predicting?: RuleSettings | null;
}

type CheckedMining = Checked<typeof MINING_OPTIONS> & {
  readonly countOnly?: boolean;
  readonly unsorted?: boolean;
};
type CheckedRules = Checked<typeof RULE_OPTIONS>;

/** `top` bounds the itemsets, unless the rules are what the caller is after. */
export function settingsOf(options: CheckedMining & CheckedRules, ranked: "itemsets" | "rules"): Settings {
  const top = options.top ?? Infinity;
  const rules = ruleSettingsOf(options, ranked === "rules" ? top : Infinity);
  if (rules !== null && options.countOnly) refuse("rules need the itemsets listed: leave out countOnly");
  return {
    window: inZone(withDefaults(MINING_OPTIONS, options).window, options.timeZone),
    mining: miningSettingsOf(options, ranked === "itemsets" ? top : Infinity),
    rules,
  };
}

function miningSettingsOf(options: CheckedMining, top: number): MiningSettings {
  const filled = withDefaults(MINING_OPTIONS, options);
  const { minSize, maxSize = Infinity, kind, plan, miner, memory, maxItemsets, seed } = filled;
  if (minSize > maxSize) refuse(`--min-size ${minSize} is above --max-size ${maxSize}`);
  if (options.planSample !== undefined && plan !== "toivonen" && plan !== "sample") {
    refuse("--plan-sample needs --plan toivonen or --plan sample");
  }
  const { unsorted } = options;
  const isUnbounded = isFoundInTurn({ unsorted, plan, miner, top }) && options.maxItemsets === undefined;
  return {
    threshold: thresholdOf(options),
    minSize,
    maxSize,
    kind,
    top,
    with: [...new Set(options.with)].sort(),
    plan,
    miner,
    memory,
    maxItemsets: isUnbounded ? Infinity : maxItemsets,
    ...(unsorted && { unsorted }),
    countOnly: options.countOnly ?? false,
    seed,
    planSample: options.planSample === undefined ? null : toNumber(options.planSample),
  };
}

/** Whether each itemset is given out as it is found. Other plans and miners must hold them all first. */
export function isFoundInTurn({
  unsorted,
  plan,
  miner,
  top,
}: Pick<MiningSettings, "unsorted" | "plan" | "miner" | "top">): boolean {
  const isDepthFirst = (plan === "auto" || plan === "single") && miner !== "apriori" && miner !== "pcy";
  return unsorted === true && isDepthFirst && top === Infinity;
}

function thresholdOf({ minCount, minSupport }: CheckedMining): Threshold | null {
  if (minCount !== undefined && minSupport !== undefined) {
    refuse("give --min-count or --min-support, not both");
  }
  if (minCount !== undefined) return { kind: "count", count: minCount };
  return minSupport === undefined ? null : { kind: "support", support: minSupport };
}

function ruleSettingsOf(options: CheckedRules, top: number): RuleSettings | null {
  const {
    minConfidence,
    maxConsequent,
    consequent,
    anyConsequent,
    where,
    sort,
    dropRedundant,
    significance: level,
    correction,
  } = options;
  if (correction !== undefined && level === undefined) refuse("--correction needs --significance");
  if (minConfidence === undefined) {
    if (
      maxConsequent ||
      consequent?.length ||
      anyConsequent?.length ||
      where?.length ||
      sort ||
      dropRedundant ||
      level
    ) {
      refuse("the options for rules need --min-confidence");
    }
    return null;
  }
  if (consequent?.length && anyConsequent?.length) refuse("give --consequent or --any-consequent, not both");
  return {
    minConfidence,
    maxConsequent: maxConsequent ?? Infinity,
    consequent: [...new Set(consequent)].sort(),
    anyConsequent: [...new Set(anyConsequent)].sort(),
    where: where ?? [],
    sort: withDefaults(RULE_OPTIONS, options).sort,
    dropRedundant: dropRedundant ?? false,
    ...(level && { significance: { level, correction: correction ?? DEFAULT_CORRECTION } }),
    top,
  };
}

function refuse(message: string): never {
  throw new BasketflowError("BAD_OPTION", message);
}
