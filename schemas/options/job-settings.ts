import { formatFraction } from "../data/fraction.js";
import { formatSpan, formatWindowSpec, type Span } from "../data/window.js";
import { BasketflowError } from "../errors.js";
import type { Stored } from "../wire/stored.js";
import { type Checked, checkOptions, flagOf, MINING_OPTIONS, RULE_OPTIONS } from "./check.js";
import { type Settings, settingsOf } from "./settings.js";
import { span } from "./values.js";

/** The options that every process of a job must share. */
export const JOB_OPTIONS = { ...MINING_OPTIONS, ...RULE_OPTIONS, grace: span() };

export type StoredOptions = Stored<"jobSettings">["options"];

export interface JobSettings extends Settings {
  readonly grace: Span | null;
}

export function jobSettingsOf(options: Checked<typeof JOB_OPTIONS>): JobSettings {
  const settings = settingsOf(options, "itemsets");
  const { window, mining } = settings;
  const { grace = null } = options;
  if (mining.plan === "pfp" || mining.plan === "toivonen" || mining.plan === "sample") {
    refuse(`--plan ${mining.plan} runs in one process only: on Kafka use son, levelwise or single`);
  }
  if (grace !== null && window.kind === "all") refuse("--grace needs a --window that closes before the end");
  if (grace?.length && window.kind !== "all" && window.isDuration && !grace.isDuration) {
    refuse("--grace needs a unit when --window has one, such as 30s");
  }
  return { ...settings, grace };
}

/** The grace in the rows' own time. Null when there is none, or it is a duration and their time is not. */
export function graceInEventTime({ window, grace }: JobSettings): number | null {
  if (grace === null || window.kind === "all") return null;
  return grace.isDuration && !window.isDuration ? null : grace.length;
}

export function readJobOptions(options: StoredOptions): JobSettings {
  return jobSettingsOf(checkOptions(JOB_OPTIONS, options));
}

/** One spelling for each meaning. Defaults are spelled out, so that a later release's cannot change a job. */
export function writeJobOptions({ window, mining, rules, grace }: JobSettings): StoredOptions {
  const { threshold } = mining;
  const bound = (value: number): string | null => (value === Infinity ? null : String(value));
  const options = {
    window: formatWindowSpec(window),
    grace: grace && formatSpan(grace),
    minCount: threshold?.kind === "count" && String(threshold.count),
    minSupport: threshold?.kind === "support" && formatFraction(threshold.support),
    minSize: String(mining.minSize),
    maxSize: bound(mining.maxSize),
    kind: mining.kind,
    top: bound(mining.top),
    with: mining.with,
    plan: mining.plan,
    miner: mining.miner,
    memory: String(mining.memory),
    maxItemsets: String(mining.maxItemsets),
    minConfidence: rules && formatFraction(rules.minConfidence),
    maxConsequent: rules && bound(rules.maxConsequent),
    consequent: rules?.consequent,
    where: rules?.where
      .map(({ measure, comparison, value }) => measure + comparison + formatFraction(value))
      .sort(),
    sort: rules?.sort,
    dropRedundant: rules?.dropRedundant,
  };
  const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return Object.fromEntries(Object.entries(options).filter(([, value]) => isSet(value))) as StoredOptions;
}

/** Such as `--min-count is 10 there and 8 here`. */
export function differences(stored: StoredOptions, given: StoredOptions): string[] {
  const show = (value: StoredOptions[string] | undefined): string =>
    value === undefined ? "not set" : value === true ? "set" : [value].flat().join(" and ");
  return Object.keys({ ...stored, ...given })
    .filter((name) => JSON.stringify(stored[name]) !== JSON.stringify(given[name]))
    .map((name) => `${flagOf(name)} is ${show(stored[name])} there and ${show(given[name])} here`);
}

function refuse(message: string): never {
  throw new BasketflowError("BAD_OPTION", message);
}
