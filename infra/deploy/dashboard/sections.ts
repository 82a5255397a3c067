import { figure, graph, type Panel } from "./panels.js";

const CHOSEN = 'pipeline=~"$pipeline"';
const WORKERS = 'role="worker"';

const metric = (name: string, ...filters: string[]): string =>
  `basketflow_${name}{${[CHOSEN, ...filters].join(", ")}}`;
const rate = (name: string, ...filters: string[]): string =>
  `rate(${metric(name, ...filters)}[$__rate_interval])`;
// During a rebalance two processes may report one partition.
const perPartition = (name: string): string => `max by (pipeline, partition) (${metric(name)})`;

const byRole = (name: string): Record<string, string> => ({
  "{{role}} {{pipeline}}": `sum by (role, pipeline) (${rate(name)})`,
});
const byPartition = (name: string): Record<string, string> => ({
  "{{pipeline}} {{partition}}": perPartition(name),
});

const throughput: Panel[][] = [
  [
    figure({ title: "Rows a second", help: "Read by the workers." }, `sum(${rate("rows_total", WORKERS)})`),
    figure(
      { title: "Baskets a second", help: "Closed by the workers." },
      `sum(${rate("baskets_total", WORKERS)})`,
    ),
    figure(
      { title: "Bytes a second", help: "In the rows that the workers read.", unit: "Bps" },
      `sum(${rate("row_bytes_total", WORKERS)})`,
    ),
    figure(
      { title: "Windows a minute", help: "Published by the reconciler, over the last five minutes." },
      `60 * sum(rate(${metric("windows_total")}[5m]))`,
    ),
  ],
  [
    graph(
      { title: "Rows", help: "Workers that stay below the replay are falling behind.", unit: "rowsps" },
      byRole("rows_total"),
    ),
    graph(
      { title: "Baskets", help: "A worker closes a basket when the watermark passes it.", unit: "cps" },
      byRole("baskets_total"),
    ),
    graph({ title: "Bytes", help: "In the rows' values.", unit: "Bps" }, byRole("row_bytes_total")),
  ],
];

const trouble: Panel[][] = [
  [
    figure(
      { title: "Alerts firing", help: "Of the rules in alerts.yaml." },
      `count(ALERTS{alertname=~"Basketflow.+", alertstate="firing", ${CHOSEN}}) or vector(0)`,
      1,
    ),
    figure(
      { title: "Unread records", help: "Consumer lag, over all partitions." },
      `sum(${perPartition("consumer_lag_records")})`,
      10_000,
    ),
    figure(
      { title: "Longest wait", help: "Of a closed window that is not yet published.", unit: "s" },
      `max(${metric("window_wait_seconds")})`,
      300,
    ),
    figure(
      { title: "Dead letters", help: "Since the running processes started." },
      `sum(${metric("dead_letters_total")})`,
      1,
    ),
    figure(
      { title: "Failed windows", help: "Since the running processes started. The log says why." },
      `sum(${metric("windows_total", 'outcome="failed"')})`,
      1,
    ),
    figure(
      { title: "Partitions held", help: "Fewer than the topic has means that some have no worker." },
      `count(${perPartition("open_windows")}) or vector(0)`,
    ),
  ],
  [
    graph(
      { title: "Consumer lag", help: "Records unread. If it grows, add workers, unless windows wait too." },
      {
        ...byPartition("consumer_lag_records"),
        "{{pipeline}} source {{partition}}": perPartition("source_lag_records"),
      },
    ),
    graph(
      { title: "Watermark lag", help: "In window steps. If it grows, rows come but watermarks do not." },
      byPartition("watermark_lag_windows"),
    ),
    graph(
      { title: "Partitions behind", help: "In window steps. The highest is the one that windows wait for." },
      byPartition("partition_behind_windows"),
    ),
  ],
  [
    graph(
      { title: "Open windows", help: "Held by a worker until the reconciler has published them." },
      byPartition("open_windows"),
    ),
    graph(
      { title: "Window wait", help: "The age of a partition's oldest open window.", unit: "s" },
      byPartition("window_wait_seconds"),
    ),
    graph(
      { title: "Dead letters and rebalances", help: "A minute." },
      {
        "{{reason}}": `60 * sum by (reason) (${rate("dead_letters_total")})`,
        "{{role}} rebalances": `60 * sum by (role) (${rate("rebalances_total")})`,
      },
    ),
  ],
];

const mining: Panel[][] = [
  [
    graph(
      { title: "Time per stage", help: "Seconds spent each second, over all partitions and windows." },
      { "{{stage}}": `sum by (stage) (${rate("stage_duration_seconds_sum")})` },
    ),
    graph(
      { title: "Stage duration, 95th percentile", help: "For one batch or window.", unit: "s" },
      {
        "{{stage}}": `histogram_quantile(0.95, sum by (stage, le) (${rate("stage_duration_seconds_bucket")}))`,
      },
    ),
  ],
  [
    graph(
      {
        title: "Candidates and results",
        help: "A wide gap is counting done in vain. The single plan has no candidates.",
        unit: "cps",
      },
      {
        candidates: `sum(${rate("candidates_total")})`,
        "confirmed itemsets": `sum(${rate("itemsets_total")})`,
        rules: `sum(${rate("rules_total")})`,
      },
    ),
    graph(
      { title: "Windows and fallbacks", help: "A minute. After a fallback the answer is still exact." },
      {
        "{{outcome}}": `60 * sum by (outcome) (${rate("windows_total")})`,
        fallbacks: `60 * sum(${rate("fallbacks_total")})`,
      },
    ),
    graph(
      { title: "Baskets in no window", help: "They have no time, or fall between windows.", unit: "cps" },
      { "left out": `sum(${rate("left_out_baskets_total")})` },
    ),
  ],
];

const PROCESS = "{{pipeline}} {{instance}}";
const processes: Panel[][] = [
  [
    graph(
      { title: "CPU", help: "100% is one core. Mining threads are included.", unit: "percentunit" },
      { [PROCESS]: rate("process_cpu_seconds_total") },
    ),
    graph(
      { title: "Memory", help: "Resident, and in use on the main thread's heap.", unit: "bytes" },
      {
        [PROCESS]: metric("process_resident_memory_bytes"),
        [`${PROCESS} heap`]: metric("nodejs_heap_size_used_bytes"),
      },
    ),
    graph(
      { title: "Event loop delay", help: "99th percentile. Long delays hold up heartbeats.", unit: "s" },
      { [PROCESS]: metric("nodejs_eventloop_lag_p99_seconds") },
    ),
  ],
];

/** From top to bottom: each section's lines of panels. */
export const SECTIONS: Record<string, Panel[][]> = {
  Throughput: throughput,
  "Where it is stuck": trouble,
  Mining: mining,
  Processes: processes,
};
