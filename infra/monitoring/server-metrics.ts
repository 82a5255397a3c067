import { Counter, Gauge, Registry } from "prom-client";
import { addProcessMetrics } from "./process-metrics.js";

/** Those of `serve`. */
export interface ServerMetrics {
  readonly registry: Registry;
  readonly droppedListeners: Counter;
  count(route: string, status: number): void;
}

export function createServerMetrics(
  pipeline: string,
  now: Record<"listeners" | "windows", () => number>,
): ServerMetrics {
  const registry = new Registry();
  const registers = [registry];
  registry.setDefaultLabels({ pipeline });
  addProcessMetrics(registry);
  const gauges = [
    ["basketflow_listeners", "Streams of events that are open.", now.listeners],
    ["basketflow_served_windows", "Windows that the server holds.", now.windows],
  ] as const;
  for (const [name, help, read] of gauges) {
    const gauge: Gauge = new Gauge({ name, help, registers, collect: () => gauge.set(read()) });
  }
  const labelNames = ["route", "status"];
  const requests = new Counter({
    name: "basketflow_http_requests_total",
    help: "Requests to the API, and those refused.",
    labelNames,
    registers,
  });
  return {
    registry,
    droppedListeners: new Counter({
      name: "basketflow_dropped_listeners_total",
      help: "Listeners that were cut off for not reading.",
      registers,
    }),
    count: (route, status) => requests.inc({ route, status }),
  };
}
