import { figure, graph, type Panel } from "./panels.js";
import { aMinute, byJob, byPartition, CHOSEN, lately, metric, perPartition, rate } from "./queries.js";

const WORKERS = 'role="worker"';
// Grafana's own "cps" would be shown as "c/s".
const [A_SECOND, A_MINUTE, PLAIN] = ["suffix:/s", "suffix:/min", "short"];

const throughput: Panel[][] = [
  [
    figure(
      { title: "Rows a second", help: "Read by the workers.", unit: PLAIN },
      `sum(${rate("rows_total", WORKERS)})`,
    ),
    figure(
      { title: "Baskets a second", help: "Closed by the workers.", unit: PLAIN },
      `sum(${rate("baskets_total", WORKERS)})`,
    ),
    figure(
      { title: "Bytes a second", help: "In the rows that the workers read.", unit: "Bps" },
      `sum(${rate("row_bytes_total", WORKERS)})`,
    ),
    figure(
      {
        title: "Windows a minute",
        help: "Published by the reconciler, over the last five minutes.",
        unit: PLAIN,
      },
      `60 * sum(rate(${metric("windows_total")}[5m]))`,
    ),
  ],
  [
    graph(
      { title: "Rows", help: "Workers that stay below the replay are falling behind.", unit: "rowsps" },
      byJob(rate("rows_total"), "role"),
    ),
    graph(
      { title: "Baskets", help: "A worker closes a basket when the watermark passes it.", unit: A_SECOND },
      byJob(rate("baskets_total"), "role"),
    ),
    graph(
      { title: "Bytes", help: "In the rows' values.", unit: "Bps" },
      byJob(rate("row_bytes_total"), "role"),
    ),
  ],
];

const trouble: Panel[][] = [
  [
    figure(
      { title: "Alerts firing", help: "Of the rules in alerts.yaml.", unit: PLAIN },
      `count(ALERTS{alertname=~"Basketflow.+", alertstate="firing", ${CHOSEN}}) or vector(0)`,
      1,
    ),
    figure(
      { title: "Unread records", help: "Consumer lag, over all partitions.", unit: PLAIN },
      `sum(${perPartition("consumer_lag_records")})`,
      10_000,
    ),
    figure(
      { title: "Longest wait", help: "Of a closed window that is not yet published.", unit: "s" },
      `max(${metric("window_wait_seconds")})`,
      300,
    ),
    figure(
      { title: "Dead letters, 10 min", help: "In the last ten minutes.", unit: PLAIN },
      lately("dead_letters_total"),
      1,
    ),
    figure(
      { title: "Failed windows, 10 min", help: "In the last ten minutes. The log says why.", unit: PLAIN },
      lately("windows_total", 'outcome="failed"'),
      1,
    ),
    figure(
      {
        title: "Partitions held",
        help: "Fewer than the topic has means that some have no worker.",
        unit: PLAIN,
      },
      `count(${perPartition("open_windows")}) or vector(0)`,
    ),
  ],
  [
    graph(
      {
        title: "Consumer lag",
        help: "Records unread. If it grows, add workers, unless windows wait too.",
        unit: PLAIN,
      },
      {
        ...byPartition("consumer_lag_records"),
        "{{pipeline}} source {{partition}}": perPartition("source_lag_records"),
      },
    ),
    graph(
      {
        title: "Watermark lag",
        help: "In window steps. If it grows, rows come but watermarks do not.",
        unit: PLAIN,
      },
      byPartition("watermark_lag_windows"),
    ),
    graph(
      {
        title: "Partitions behind",
        help: "In window steps. The highest is the one that windows wait for.",
        unit: PLAIN,
      },
      byPartition("partition_behind_windows"),
    ),
  ],
  [
    graph(
      {
        title: "Open windows",
        help: "Held by a worker until the reconciler has published them.",
        unit: PLAIN,
      },
      byPartition("open_windows"),
    ),
    graph(
      { title: "Window wait", help: "The age of a partition's oldest open window.", unit: "s" },
      byPartition("window_wait_seconds"),
    ),
    graph(
      { title: "Dead letters and rebalances", help: "By reason, and by role.", unit: A_MINUTE },
      {
        ...byJob(aMinute("dead_letters_total"), "reason"),
        ...byJob(aMinute("rebalances_total"), "role", "rebalances"),
      },
    ),
  ],
];

const mining: Panel[][] = [
  [
    graph(
      {
        title: "Time per stage",
        help: "100% is one partition or window in that stage all the time.",
        unit: "percentunit",
      },
      byJob(rate("stage_duration_seconds_sum"), "stage"),
    ),
    graph(
      { title: "Stage duration, 95th percentile", help: "For one batch or window.", unit: "s" },
      {
        "{{pipeline}} {{stage}}": `histogram_quantile(0.95, sum by (pipeline, stage, le) (${rate("stage_duration_seconds_bucket")}))`,
      },
    ),
  ],
  [
    graph(
      {
        title: "Candidates and results",
        help: "A wide gap is counting done in vain. Only SON and levelwise have candidates.",
        unit: A_SECOND,
      },
      {
        ...byJob(rate("candidates_total"), "", "candidates"),
        ...byJob(rate("itemsets_total"), "", "itemsets"),
        ...byJob(rate("rules_total"), "", "rules"),
      },
    ),
    graph(
      { title: "Windows", help: "After a fallback the answer is still exact.", unit: A_MINUTE },
      {
        ...byJob(aMinute("windows_total"), "outcome"),
        ...byJob(aMinute("fallbacks_total"), "", "fallbacks"),
        ...byJob(aMinute("incremental_windows_total"), "", "incremental"),
      },
    ),
    graph(
      {
        title: "Input that counts for nothing",
        help: "Baskets in no window, and records of your own topic that made no row.",
        unit: A_SECOND,
      },
      {
        ...byJob(rate("left_out_baskets_total"), "", "left out"),
        ...byJob(rate("source_unused_total"), "kind"),
      },
    ),
  ],
];

const updates: Panel[][] = [
  [
    graph(
      { title: "Results so far", help: "Open windows published, with --emit-every.", unit: A_MINUTE },
      byJob(aMinute("early_results_total")),
    ),
    graph(
      { title: "Snapshots", help: "Written by all and cumulative jobs.", unit: "Bps" },
      byJob(rate("snapshot_bytes_total")),
    ),
    graph(
      { title: "HTTP requests", help: "To serve, by status.", unit: "reqps" },
      byJob(rate("http_requests_total"), "status"),
    ),
    graph(
      {
        title: "Listeners",
        help: "Open streams of events, and those cut off in the last ten minutes for not reading.",
        unit: PLAIN,
      },
      {
        ...byJob(metric("listeners")),
        ...byJob(`increase(${metric("dropped_listeners_total")}[10m])`, "", "dropped"),
      },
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
  "Updates and serving": updates,
  Processes: processes,
};
