import type { RuleSettings } from "../../schemas/data/mining.js";

/** Which rules to derive. A bound that is not set is `Infinity`. */
export interface RuleQuery extends Omit<RuleSettings, "consequent" | "anyConsequent"> {
  /** Items that make up the whole right side, whatever `maxConsequent` is; empty leaves it free. */
  readonly consequent: readonly number[];
  /** The only items that may be on the right. Any may, if this is absent. */
  readonly anyConsequent?: readonly number[];
  /** How many baskets there are in all, empty ones included. */
  readonly baskets: number;
  /** Holding more rules than this throws TOO_MANY_RESULTS. */
  readonly maxRules: number;
}
