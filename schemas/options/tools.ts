import { INPUT_OPTIONS, READ_OPTIONS } from "./input.js";
import { MINING_OPTIONS, PARTITIONS_OPTION } from "./mining.js";
import { option } from "./option.js";
import * as is from "./values.js";

// The options of `sweep`, `generate`, `fetch` and `stack`.

// A sweep takes the first four as lists, and has no use for the next three.
const {
  minSupport,
  minCount,
  plan,
  miner,
  window,
  top,
  with: held,
  planSample,
  ...unvaried
} = MINING_OPTIONS;

export const SWEEP_LISTS = {
  /** With neither `supports` nor `counts`, the data chooses the thresholds. */
  supports: option(is.eachOf(minSupport), {
    flag: "--min-support, --supports",
    argument: "<list>",
    help: "thresholds as shares, such as 1%,0.5%",
  }),
  counts: option(is.eachOf(minCount), {
    flag: "--min-count, --counts",
    argument: "<list>",
    help: "thresholds as counts (with neither, a range is chosen)",
  }),
  /** Every plan is run with every miner. */
  plans: option(is.eachOf(plan), {
    flag: "--plan, --plans",
    argument: "<list>",
    help: plan.help,
    default: plan.default,
  }),
  miners: option(is.eachOf(miner), {
    flag: "--miner, --miners",
    argument: "<list>",
    help: miner.help,
    default: miner.default,
  }),
  /** Shares of the baskets to time, at one support. */
  shares: option(is.eachOf(minSupport), {
    argument: "<list>",
    help: "shares of the baskets to time",
    default: "25%,50%,75%,100%",
  }),
};

/** What a sweep passes on, unchanged, to each of its runs. */
export const EVERY_RUN = {
  ...unvaried,
  threads: READ_OPTIONS.threads,
  signal: READ_OPTIONS.signal,
  ...PARTITIONS_OPTION,
};

/** All that a sweep takes beside its lists. */
export const SWEEP_OPTIONS = { ...READ_OPTIONS, ...EVERY_RUN, planSample };

export const GENERATE_OPTIONS = {
  titles: option(is.wholeNumber(100, 20_000_000), {
    argument: "<n>",
    help: "",
    default: 50_000,
    defaultNote: "; IMDb had 6300000 in 2021",
  }),
  seed: option(INPUT_OPTIONS.seed, { help: "", default: 1 }),
  gzip: option(is.flag(), { help: "compress the files" }),
};

export const FETCH_OPTIONS = {
  from: option(is.unchecked<string>(), { argument: "<url>", help: "a mirror to use in place of IMDb" }),
};

export const STACK_UP_OPTIONS = { json: option(is.flag(), { help: "print the addresses as JSON" }) };
