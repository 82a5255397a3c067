import { FORMATS, type Input } from "../data/input.js";
import type { Stage } from "../data/results.js";
import { READ_OPTIONS } from "./input.js";
import { MINING_OPTIONS, PARTITIONS_OPTION } from "./mining.js";
import { option } from "./option.js";
import { RULE_OPTIONS } from "./rules.js";
import * as is from "./values.js";

// The commands that mine in one process.

export const MINE_OWN = {
  /** Fill in `bySize` and list nothing, with no bound on how many itemsets there are. */
  countOnly: is.flag(),
  /** Gives each window `changes()`, as a subscriber's have. */
  changes: is.flag(),
  /** Called each time a stage has done a piece of work. */
  onStage: is.callback<(stage: Stage, seconds: number) => void>(),
};

export const UNSORTED_OPTION = {
  unsorted: option(is.flag(), { help: "print itemsets as they are found, in any order and with no bound" }),
};

export const MINE_OPTIONS = {
  ...READ_OPTIONS,
  ...MINING_OPTIONS,
  ...RULE_OPTIONS,
  ...PARTITIONS_OPTION,
  ...MINE_OWN,
};

export const PREDICT_OWN = {
  /** Ids or labels of the items that are given. */
  item: option(is.itemNames(), { argument: "<item>", help: "a given item, by id or name; may be repeated" }),
  /** Predict for each of these baskets instead. They are read as the input is, or as `basketsFormat`. */
  baskets: option(is.unchecked<Input>(), {
    argument: "<file>",
    help: "predict for every basket of this file, read with the same input flags",
  }),
  basketsFormat: option(is.oneOf(FORMATS), {
    argument: "<format>",
    help: "read --baskets as this format instead",
  }),
};
