import type { Clock, InputSummary } from "../data/input.js";
import type { REPLAY_OWN, RUN_OWN, STATUS_OWN, SUBSCRIBE_OWN } from "./commands.js";
import type { KAFKA_OPTIONS, METRICS_OPTIONS } from "./connection.js";
import type { READ_OPTIONS } from "./input.js";
import type { RESULT_OPTIONS, SOURCE_OPTIONS, STREAM_OPTIONS } from "./job-settings.js";
import type { MINE_OWN, PREDICT_OWN } from "./local.js";
import type { MINING_OPTIONS, PARTITIONS_OPTION } from "./mining.js";
import type { Given } from "./option.js";
import type { RULE_OPTIONS } from "./rules.js";
import type { DELETE_JOB_OWN, SERVE_OWN } from "./serve.js";

// The library's option types. Their fields and doc comments come from the options' entries.

/** Each option is the command line's flag of the same name: see docs/commands.md. */
export interface MiningOptions
  extends Given<typeof MINING_OPTIONS>,
    Given<typeof PARTITIONS_OPTION>,
    Given<Pick<typeof READ_OPTIONS, "threads">> {}

export interface RuleOptions extends Given<typeof RULE_OPTIONS> {}

export interface Cancellable extends Pick<ReadOptions, "signal"> {}

export interface ReadOptions extends Given<Omit<typeof READ_OPTIONS, "threads">> {}

export interface MineOptions extends ReadOptions, MiningOptions, RuleOptions, Given<typeof MINE_OWN> {}

export interface PredictOptions
  extends Omit<MineOptions, "countOnly" | "changes">,
    Given<typeof PREDICT_OWN> {}

export interface KafkaOptions extends Given<typeof KAFKA_OPTIONS> {}

export interface MetricsOptions extends Given<typeof METRICS_OPTIONS> {}

export interface ReplayOptions extends ReadOptions, KafkaOptions, MetricsOptions, Given<typeof REPLAY_OWN> {}

export interface JobOptions extends KafkaOptions, Given<typeof STATUS_OWN> {}

export interface RunOptions
  extends KafkaOptions,
    MiningOptions,
    RuleOptions,
    MetricsOptions,
    Given<typeof STREAM_OPTIONS>,
    Given<typeof SOURCE_OPTIONS>,
    Given<typeof RESULT_OPTIONS>,
    Given<typeof RUN_OWN> {}

export interface SubscribeOptions extends KafkaOptions, Given<typeof SUBSCRIBE_OWN> {}

export interface ServeOptions
  extends Omit<MineOptions, "countOnly" | "changes">,
    KafkaOptions,
    Given<typeof SERVE_OWN> {}

export interface DeleteJobOptions extends KafkaOptions, Given<typeof DELETE_JOB_OWN> {}

export interface PredictJobOptions
  extends JobOptions,
    Given<typeof PREDICT_OWN>,
    Pick<MiningOptions, "top"> {}

export interface InputReport extends InputSummary {
  readonly clock: Clock;
  readonly baskets: number;
  /** Baskets in no window: they have no time, or fall between windows whose step passes their size. */
  readonly leftOut: number;
}

export interface LogEntry {
  readonly level: "debug" | "info" | "warn" | "error";
  readonly message: string;
  readonly fields: Readonly<Record<string, unknown>>;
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
