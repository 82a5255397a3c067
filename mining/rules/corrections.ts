import { logOf } from "../../schemas/data/fraction.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import type { Significance } from "../../schemas/data/mining.js";

/** Logarithms this near are of equal values, as 1/20 and 0.05 are. It is far more than rounding moves them. */
export const SAME_LOG = 1e-11;

/** Takes the p-values of all the rules that are tested, as logarithms, and says which pass. */
export class TestFamily {
  tested: number = 0;
  private readonly level: number;
  /** Those that would pass with no correction. No other can with one. */
  private hopeful: Float64Array = new Float64Array(64);
  private hopefulCount: number = 0;

  constructor(private readonly significance: Significance) {
    this.level = logOf(significance.level) + SAME_LOG;
  }

  add(logP: number): void {
    this.tested++;
    if (logP > this.level) return;
    this.hopeful = withRoom(this.hopeful, this.hopefulCount + 1);
    this.hopeful[this.hopefulCount++] = logP;
  }

  /** The rules that pass are those at or below this. */
  cutoff(): number {
    const { level, tested } = this;
    const { correction } = this.significance;
    if (correction === "none") return level;
    if (correction === "bonferroni") return level - Math.log(tested);
    const ascending = this.hopeful.subarray(0, this.hopefulCount).sort();
    if (correction === "bh")
      return ascending.findLast((logP, rank) => logP <= level + Math.log((rank + 1) / tested)) ?? -Infinity;
    const failing = ascending.findIndex((logP, rank) => logP > level - Math.log(tested - rank));
    return ascending[(failing < 0 ? ascending.length : failing) - 1] ?? -Infinity;
  }
}
