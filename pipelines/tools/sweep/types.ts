import type { Miner, Plan } from "../../../schemas/data/mining.js";
import type { MiningSummary } from "../../../schemas/data/results.js";
import type { Given } from "../../../schemas/options/option.js";
import type { SWEEP_LISTS, SWEEP_OPTIONS } from "../../../schemas/options/tools.js";

export interface SweepOptions extends Given<typeof SWEEP_OPTIONS>, Given<typeof SWEEP_LISTS> {
  /** Called before each run, with how many are done and how many there are. */
  onRun?: (next: Trial, done: number, total: number) => void;
}

export interface Algorithm {
  readonly plan: Plan;
  readonly miner: Miner;
}

export interface Trial extends Algorithm {
  /** What this run's series varies. */
  readonly series: "threshold" | "share";
  readonly share: number;
  readonly baskets: number;
  readonly minCount: number;
}

export interface SweepRun extends Trial {
  /** Null when the run failed, and `failure` says why. */
  readonly outcome: Outcome | null;
  readonly failure: string | null;
}

export interface Outcome {
  readonly bySize: readonly bigint[];
  readonly seconds: number;
  readonly approximate: boolean;
  readonly summary: MiningSummary;
}

export function nameOf({ plan, miner }: Algorithm): string {
  return [plan, miner].filter((name) => name !== "auto").join(" + ") || "auto";
}
