import type { MemoryGuard } from "../../infra/memory-guard.js";
import type { Metrics } from "../../infra/monitoring/metrics.js";
import type { OpenDecoder, Ports } from "../../infra/ports.js";
import type { ThreadPool } from "../../infra/thread-pool.js";
import type { MiningContext } from "../../operators/context.js";
import type { JobSettings } from "../../schemas/options/job-settings.js";
import type { RowRecord } from "../../schemas/wire/records.js";
import type { Stored, StoredSource } from "../../schemas/wire/stored.js";
import type { DeadLetters } from "../topics/dead-letters.js";
import type { Exchange } from "../topics/exchange.js";
import type { JobTopics } from "../topics/names.js";
import type { Notices } from "../topics/notices.js";

/** These may differ between the processes of a job. */
export interface Timing {
  readonly sessionTimeoutMs: number;
  /** Infinity where the wall clock closes nothing. */
  readonly idleTimeoutMs: number;
  readonly trimEveryMs: number;
  readonly trimRowsEveryMs: number;
  readonly snapshotEveryMs: number;
}

/** What the stages of one `run` process share. */
export interface Job extends MiningContext {
  readonly name: string;
  readonly stored: Stored<"jobSettings">;
  readonly settings: JobSettings;
  /** The user's topic that the rows are made from, or null where they were published as rows. */
  readonly source: StoredSource | null;
  /** What the file of --labels holds. */
  readonly names?: ReadonlyMap<string, string>;
  readonly topics: JobTopics;
  readonly ports: Ports;
  readonly rowDecoder: OpenDecoder<RowRecord>;
  /** Of the rows topic that the job began on. Null where the brokers have no ids. */
  readonly topicId: string | null;
  readonly exchange: Exchange;
  readonly deadLetters: DeadLetters;
  readonly notices: Notices;
  readonly metrics: Metrics;
  readonly memory: MemoryGuard | null;
  /** Null where records are read on this thread alone. */
  readonly ingestThreads: ThreadPool | null;
  /** Where each partition of the rows ended when last looked at. A worker that has paused would not learn it. */
  readonly logEnds: number[];
  readonly timing: Timing;
}

export interface IngestJob extends Job {
  readonly source: StoredSource;
}

export function isIngestJob(job: Job): job is IngestJob {
  return job.source !== null;
}
