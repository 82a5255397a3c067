import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { Metrics } from "../../infra/monitoring/metrics.js";
import type { MiningContext } from "../../operators/context.js";
import type { JobSettings } from "../../schemas/options/job-settings.js";
import type { Stored } from "../../schemas/wire/stored.js";
import type { DeadLetters } from "./dead-letters.js";
import type { Exchange } from "./exchange.js";
import type { JobTopics } from "./names.js";

/** What the stages of one `run` process share. */
export interface Job extends MiningContext {
  readonly name: string;
  readonly stored: Stored<"jobSettings">;
  readonly settings: JobSettings;
  readonly topics: JobTopics;
  readonly kafka: KafkaClients;
  readonly exchange: Exchange;
  readonly deadLetters: DeadLetters;
  readonly metrics: Metrics;
  /** Where each partition of the rows ended when last looked at. A paused worker would not learn it. */
  readonly logEnds: number[];
  readonly sessionTimeoutMs: number;
  readonly idleTimeoutMs: number;
}
