import { CORRECTIONS, CRITERIA } from "../data/mining.js";
import { option } from "./option.js";
import * as is from "./values.js";

export const DEFAULT_CORRECTION = "holm";

const minConfidence = option(is.share("with zero"), {
  argument: "<share>",
  help: "least confidence",
  stored: true,
});

export const RULE_OPTIONS = {
  minConfidence: option(minConfidence, { help: "least confidence (also find rules)" }),
  maxConsequent: option(is.wholeNumber(1), {
    argument: "<n>",
    help: "most items on the right",
    stored: true,
  }),
  consequent: option(is.itemNames(), {
    argument: "<item>",
    help: "the right side, by id or name; may be repeated",
    stored: true,
  }),
  anyConsequent: option(is.itemNames(), {
    argument: "<item>",
    help: "only such items on the right; may be repeated",
    stored: "later",
  }),
  /** Bounds on measures, such as `"lift>=2"`. */
  where: option(is.measureBounds(), {
    argument: "<bound>",
    help: 'a bound on a measure, such as "lift>=2"; may be repeated',
    stored: true,
  }),
  sort: option(is.oneOf(CRITERIA), {
    argument: "<measure>",
    help: CRITERIA.join(", "),
    default: "lift",
    stored: true,
  }),
  dropRedundant: option(is.flag(), {
    help: "drop a rule that one with less on its left matches",
    stored: true,
  }),
  /** A level, such as `0.01`. */
  significance: option(is.share("above zero"), {
    argument: "<level>",
    help: "keep the rules that pass Fisher's test at this level, such as 0.01",
    stored: "later",
  }),
  // No fixed default, since a job would then store it without --significance.
  correction: option(is.oneOf(CORRECTIONS), {
    argument: "<method>",
    help: `for testing many rules: ${CORRECTIONS.join(", ")}`,
    defaultNote: DEFAULT_CORRECTION,
    stored: "later",
  }),
};

/** `--min-confidence` in the commands that find rules even without it. */
export const CONFIDENCE = {
  rules: option(minConfidence, { default: "0.5" }),
  predict: option(minConfidence, { default: "0.1" }),
  report: option(minConfidence, { default: "0.5", defaultNote: ", with one item on the right" }),
};
