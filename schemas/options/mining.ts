import { KINDS, MINERS, PLANS } from "../data/mining.js";
import { INPUT_OPTIONS } from "./input.js";
import { option } from "./option.js";
import * as is from "./values.js";

export const MINING_OPTIONS = {
  /** A share of the window's baskets: `0.0005` or `"0.05%"`. */
  minSupport: option(is.share("above zero"), {
    argument: "<share>",
    help: "least share of a window's baskets, such as 0.0005 or 0.05%",
    stored: true,
  }),
  minCount: option(is.wholeNumber(1), {
    argument: "<n>",
    help: "least number of baskets (with neither, one is chosen)",
    stored: true,
  }),
  minSize: option(is.wholeNumber(1), {
    argument: "<n>",
    help: "fewest items in an itemset",
    default: 1,
    hidesDefault: true,
    stored: true,
  }),
  maxSize: option(is.wholeNumber(1), { argument: "<n>", help: "most items in an itemset", stored: true }),
  kind: option(is.oneOf(KINDS), { argument: "<kind>", help: KINDS.join(", "), default: "all", stored: true }),
  top: option(is.wholeNumber(1), { argument: "<k>", help: "only the k best results", stored: true }),
  with: option(is.itemNames(), {
    argument: "<item>",
    help: "only itemsets with this id or name; may be repeated",
    stored: true,
  }),
  /** `all`, `tumbling:SIZE`, `sliding:SIZE/STEP` or `cumulative:STEP`. */
  window: option(is.windowSpec(), {
    argument: "<window>",
    help: "all, tumbling:SIZE, sliding:SIZE/STEP or cumulative:STEP",
    default: "all",
    stored: true,
  }),
  timeZone: INPUT_OPTIONS.timeZone,
  plan: option(is.oneOf(PLANS), {
    argument: "<plan>",
    help: PLANS.join(", "),
    default: "auto",
    stored: true,
  }),
  miner: option(is.oneOf(MINERS), {
    argument: "<miner>",
    help: MINERS.join(", "),
    default: "auto",
    stored: true,
  }),
  /** Bytes, or a size such as `"64M"`. */
  memory: option(is.byteSize(), {
    argument: "<size>",
    help: "for pcy's buckets",
    default: "64M",
    stored: true,
  }),
  maxItemsets: option(is.wholeNumber(1), {
    argument: "<n>",
    help: "stop rather than list more in a window",
    default: 10_000_000,
    stored: true,
  }),
  // Only the sampling plans use these two. A job refuses those plans, so it stores neither.
  planSample: option(is.share("above zero"), {
    argument: "<share>",
    help: "the share that toivonen and sample draw",
  }),
  seed: INPUT_OPTIONS.seed,
};

export const PARTITIONS_OPTION = {
  partitions: option(is.wholeNumber(1, 4096), {
    argument: "<n>",
    help: "the parts that son, levelwise and pfp work in",
  }),
};
