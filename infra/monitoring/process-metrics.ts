import { collectDefaultMetrics, type Registry } from "prom-client";

const PREFIX = "basketflow_";
// prom-client names these gauges as if they were counters, which promtool refuses.
const MISNAMED = [
  "nodejs_active_handles_total",
  "nodejs_active_requests_total",
  "nodejs_active_resources_total",
];

export function addProcessMetrics(registry: Registry): void {
  collectDefaultMetrics({ register: registry, prefix: PREFIX });
  for (const name of MISNAMED) registry.removeSingleMetric(PREFIX + name);
}
