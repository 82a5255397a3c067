import type { Clock, Format, Input, InputOptions, InputSummary } from "../data/input.js";
import type { Kind, Measure, Miner, Plan } from "../data/mining.js";
import type { Stage } from "../data/results.js";
import type { ConnectionOptions } from "./connection.js";

export const ROLES = ["all", "worker", "reconciler"] as const;
export const STARTS = ["start", "latest"] as const;

/** Each option is the command line's flag of the same name: see docs/commands.md. */
export interface MiningOptions {
  /** A share of the window's baskets: `0.0005` or `"0.05%"`. */
  minSupport?: number | string;
  minCount?: number;
  minSize?: number;
  maxSize?: number;
  kind?: Kind;
  top?: number;
  with?: readonly string[];
  /** `all`, `tumbling:SIZE`, `sliding:SIZE/STEP` or `cumulative:STEP`. */
  window?: string;
  plan?: Plan;
  miner?: Miner;
  partitions?: number;
  threads?: number;
  /** Bytes, or a size such as `"64M"`. */
  memory?: number | string;
  maxItemsets?: number;
  planSample?: number | string;
  seed?: number;
}

export interface RuleOptions {
  minConfidence?: number | string;
  maxConsequent?: number;
  consequent?: readonly string[];
  /** Bounds on measures, such as `"lift>=2"`. */
  where?: readonly string[];
  sort?: Measure;
  dropRedundant?: boolean;
}

export interface Cancellable {
  signal?: AbortSignal;
}

export interface InputReport extends InputSummary {
  readonly clock: Clock;
  readonly baskets: number;
  /** Baskets in no window: they have no time, or fall between windows whose step passes their size. */
  readonly leftOut: number;
}

export interface ReadOptions extends InputOptions, Cancellable {
  /** Called as the input is read. */
  onProgress?: (summary: InputSummary) => void;
  /** Called once the input is read: what it was taken to be, and any warnings. */
  onInput?: (report: InputReport) => void;
}

export interface MineOptions extends ReadOptions, MiningOptions, RuleOptions {
  /** Fill in `bySize` and list nothing, with no bound on how many itemsets there are. */
  countOnly?: boolean;
  /** Called each time a stage has done a piece of work. */
  onStage?: (stage: Stage, seconds: number) => void;
}

export interface PredictOptions extends Omit<MineOptions, "countOnly"> {
  /** Ids or labels of the items that are given. */
  item?: readonly string[];
  /** Predict for each of these baskets instead. They are read as the input is, or as `basketsFormat`. */
  baskets?: Input;
  basketsFormat?: Format;
}

export interface LogEntry {
  readonly level: "debug" | "info" | "warn" | "error";
  readonly message: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

export interface KafkaOptions extends ConnectionOptions, Cancellable {
  onLog?: (entry: LogEntry) => void;
}

export interface MetricsOptions {
  metricsPort?: number;
  metricsHost?: string;
}

export interface ReplayOptions extends ReadOptions, KafkaOptions, MetricsOptions {
  topic: string;
  partitions?: number;
  threads?: number;
  /** Rows a second. */
  rate?: number;
  pack?: boolean;
  keepOpen?: boolean;
  /** Go on after an interrupted replay of other input, rather than refuse. */
  append?: boolean;
  /** Called as rows are published, with their share of the whole once that is known. */
  onPublished?: (rows: number, progress: number | null) => void;
}

export interface ReplayResult {
  /** What this call published. */
  readonly baskets: number;
  readonly rows: number;
  readonly records: number;
  /** Baskets that an earlier try had published. */
  readonly skipped: number;
  /** Baskets timed before the stream's watermark. A job whose window for them has closed counts them as late. */
  readonly late: number;
  readonly partitions: number;
}

export interface JobOptions extends KafkaOptions {
  job: string;
}

export interface RunOptions extends JobOptions, MiningOptions, RuleOptions, MetricsOptions {
  topic: string;
  role?: (typeof ROLES)[number];
  time?: Clock;
  /** How long windows wait for rows that come with no watermarks. */
  grace?: number | string;
  /** Durations, such as `"30s"`. */
  idleTimeout?: string;
  sessionTimeout?: string;
  startAtOldest?: boolean;
  exitAtEnd?: boolean;
}

export interface SubscribeOptions extends JobOptions {
  from?: (typeof STARTS)[number];
  /** Ids or labels that every itemset and rule shown holds. */
  item?: readonly string[];
}
