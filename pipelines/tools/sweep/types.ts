import type { Miner, Plan } from "../../../schemas/data/mining.js";
import type { MiningSummary } from "../../../schemas/data/results.js";
import type { MiningOptions, ReadOptions } from "../../../schemas/options/types.js";

/** Several values, or one text that separates them with commas. */
type Values<T> = string | readonly T[];

type Varied = "minSupport" | "minCount" | "plan" | "miner";

export interface SweepOptions extends ReadOptions, Omit<MiningOptions, Varied | "window" | "top" | "with"> {
  /** With neither `supports` nor `counts`, the data chooses the thresholds. */
  supports?: Values<number | string>;
  counts?: Values<number>;
  /** Every plan is run with every miner. */
  plans?: Values<Plan>;
  miners?: Values<Miner>;
  /** Shares of the baskets to time, at one support. */
  shares?: Values<number | string>;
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
