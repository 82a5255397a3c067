import { type KafkaClients, openKafka } from "../../infra/kafka/open-kafka.js";
import { createLog } from "../../infra/monitoring/log.js";
import { createMetrics, type Metrics } from "../../infra/monitoring/metrics.js";
import { serveMetrics } from "../../infra/monitoring/server.js";
import type { KAFKA_OPTIONS, METRICS_OPTIONS } from "../../schemas/options/connection.js";
import type { Checked } from "../../schemas/options/option.js";
import type { KafkaOptions } from "../../schemas/options/types.js";
import type { Lifetime } from "./lifetime.js";

const OUTAGE_MINUTES = { command: 2, service: 10 };

export async function connect(
  options: Checked<typeof KAFKA_OPTIONS>,
  lifetime: Lifetime,
  kind: keyof typeof OUTAGE_MINUTES,
): Promise<KafkaClients> {
  const log = createLog(options.onLog as KafkaOptions["onLog"]);
  return lifetime.own(await openKafka(options, log, OUTAGE_MINUTES[kind] * 60_000));
}

/** Metrics labelled with the job or topic that they are about, and served if a port is given. Ready needs Kafka. */
export async function startMetrics(
  { metricsPort: port, metricsHost: host }: Checked<typeof METRICS_OPTIONS>,
  about: { readonly pipeline: string; readonly isReady: () => boolean; readonly kafka: KafkaClients },
  lifetime: Lifetime,
): Promise<Metrics> {
  const metrics = createMetrics();
  metrics.registry.setDefaultLabels({ pipeline: about.pipeline });
  if (port !== undefined) {
    const isReady = (): boolean => about.kafka.isReachable() && about.isReady();
    const hasStopped = async (): Promise<boolean> =>
      (await metrics.misuse.get()).values.some(
        ({ labels, value }) => labels.kind === "stopped" && value === 1,
      );
    const { url } = lifetime.own(await serveMetrics(metrics.registry, { port, host }, isReady, hasStopped));
    about.kafka.log.info(`Serving metrics at ${url}`, { url });
  }
  return metrics;
}
