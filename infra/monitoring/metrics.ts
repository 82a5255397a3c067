import { Counter, Gauge, Histogram, Registry } from "prom-client";

type ByPartition = Gauge<"partition">;

/** Every label has few values: a stage, a reason, or a partition that this process holds. */
export interface Metrics {
  readonly registry: Registry;
  readonly rows: Counter<"role">;
  readonly bytes: Counter<"role">;
  readonly baskets: Counter<"role">;
  readonly leftOut: Counter;
  readonly deadLetters: Counter<"reason">;
  readonly unused: Counter<"kind">;
  readonly candidates: Counter;
  readonly itemsets: Counter;
  readonly rules: Counter;
  readonly windows: Counter<"outcome">;
  readonly fallbacks: Counter;
  readonly incrementalWindows: Counter;
  readonly earlyResults: Counter;
  readonly snapshotBytes: Counter;
  readonly rebalances: Counter<"role">;
  readonly stageSeconds: Histogram<"stage">;
  readonly misuse: Gauge<"kind">;
  readonly sourceLag: ByPartition;
  readonly consumerLag: ByPartition;
  readonly watermarkLag: ByPartition;
  readonly openWindows: ByPartition;
  readonly windowWait: ByPartition;
  readonly windowsBehind: ByPartition;
}

export function createMetrics(): Metrics {
  const registry = new Registry();
  const registers = [registry];

  function counter<Label extends string>(name: string, help: string, ...labelNames: Label[]): Counter<Label> {
    return new Counter({ name: `basketflow_${name}_total`, help, labelNames, registers });
  }

  function byPartition(name: string, help: string): ByPartition {
    return new Gauge({ name: `basketflow_${name}`, help, labelNames: ["partition"], registers });
  }

  // A series that first appears at 1 shows no increase, so these begin at 0.
  const windows = counter("windows", "Windows published, as finished or failed.", "outcome");
  for (const outcome of ["finished", "failed"]) windows.inc({ outcome }, 0);

  return {
    registry,
    rows: counter("rows", "Rows published by a replay or an ingester, or read by a worker.", "role"),
    bytes: counter("row_bytes", "Bytes in the values of those rows.", "role"),
    baskets: counter("baskets", "Baskets published by a replay or closed by a worker.", "role"),
    leftOut: counter("left_out_baskets", "Baskets in no window, as they have no time or fall between two."),
    deadLetters: counter("dead_letters", "Records that the job could not use.", "reason"),
    unused: counter(
      "source_unused",
      "What a user's topic held that is neither a row nor a dead letter.",
      "kind",
    ),
    candidates: counter("candidates", "Itemsets considered in finished windows."),
    itemsets: counter("itemsets", "Itemsets confirmed and published."),
    rules: counter("rules", "Rules published."),
    windows,
    fallbacks: counter("fallbacks", "Windows in which the plan gave way to another exact one."),
    incrementalWindows: counter("incremental_windows", "Windows that went by their panes."),
    earlyResults: counter("early_results", "Open windows published with their results so far."),
    snapshotBytes: counter("snapshot_bytes", "Bytes in the snapshots that were written."),
    rebalances: counter("rebalances", "Times that this process was given its partitions.", "role"),
    stageSeconds: new Histogram({
      name: "basketflow_stage_duration_seconds",
      help: "Time that a stage spent on one batch or window.",
      labelNames: ["stage"],
      buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 300],
      registers,
    }),
    misuse: new Gauge({
      name: "basketflow_misuse",
      help: "1 while the rows are in a state that makes counts wrong, or keeps windows from closing.",
      labelNames: ["kind"],
      registers,
    }),
    sourceLag: byPartition(
      "source_lag_records",
      "Records in the partition of a user's topic that its ingester has not read.",
    ),
    consumerLag: byPartition(
      "consumer_lag_records",
      "Records in the partition that its worker has not read.",
    ),
    watermarkLag: byPartition(
      "watermark_lag_windows",
      "How far the watermark is behind the partition's latest row, in window steps.",
    ),
    openWindows: byPartition(
      "open_windows",
      "Windows that a worker holds until the reconciler finishes them.",
    ),
    windowWait: byPartition("window_wait_seconds", "How long the oldest of those windows has waited."),
    windowsBehind: byPartition(
      "partition_behind_windows",
      "How far the reconciler sees a partition behind the furthest one, in window steps.",
    ),
  };
}
