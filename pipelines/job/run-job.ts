import { explainShortage, type MemoryGuard } from "../../infra/memory-guard.js";
import type { Metrics } from "../../infra/monitoring/metrics.js";
import type { Ports } from "../../infra/ports.js";
import type { ThreadPool } from "../../infra/thread-pool.js";
import type { Compute } from "../../operators/context.js";
import { BasketflowError } from "../../schemas/errors.js";
import { optionsOfJob, settingsOfJob } from "../../schemas/options/job-settings.js";
import { avroSchema } from "../../schemas/wire/records.js";
import { reportMisuse } from "../feed/report-misuse.js";
import { Warner } from "../feed/warner.js";
import { ingest } from "../ingest.js";
import { reconciler } from "../reconciler.js";
import { replayedSchemaIds } from "../replay/unsigned-replays.js";
import { openDeadLetters } from "../topics/dead-letters.js";
import { openExchange } from "../topics/exchange.js";
import { type Role, topicsOf } from "../topics/names.js";
import { openNotices } from "../topics/notices.js";
import { worker } from "../worker.js";
import { GroupStage } from "./group-stage.js";
import { guardCompute, watchMemory } from "./guard-memory.js";
import { isIngestJob, type Job, type Timing } from "./job.js";
import type { JobRequest } from "./job-request.js";
import { trimResults } from "./keep-windows.js";
import { refuseLeftovers } from "./leftovers.js";
import type { Lifetime } from "./lifetime.js";
import { trimRows } from "./saved-commits.js";
import { settleJob } from "./settle-job.js";
import { checkRows, untilJobEnds, watchRows } from "./watch-job.js";

/** What one process brings to a job. */
export interface Process {
  readonly ports: Ports;
  readonly compute: Compute;
  readonly metrics: Metrics;
  /** Left out where the ports are simulated, as real memory would make a run unrepeatable. */
  readonly memory?: MemoryGuard;
  readonly ingestThreads?: ThreadPool;
  readonly role: Role | "all";
  readonly exitAtEnd: boolean;
  readonly timing: Timing;
  /** The most of a message that goes in one record. */
  readonly partBytes: number;
  /** Gains each stage as it starts. */
  readonly stages: GroupStage[];
}

/** Starts the job if it is new, and works on it: to its end with `exitAtEnd`, and otherwise for its lifetime. */
export async function runJob(request: JobRequest, process: Process, lifetime: Lifetime): Promise<void> {
  const { ports, role } = process;
  const { job: name, topic } = request;
  await refuseLeftovers(ports, request);
  const job = await openJob(request, process, lifetime.signal);
  ports.log.info(`Running job "${name}" on topic "${topic}".`, {
    job: name,
    topic,
    role,
    options: optionsOfJob(job.stored),
  });

  try {
    await checkRows(job);
    lifetime.signal.throwIfAborted();
    await work(job, request, process, lifetime);
  } catch (thrown) {
    const error = explainShortage(thrown);
    if (!lifetime.signal.aborted) await sayWhyItStops(job, error);
    throw error;
  }
}

async function work(job: Job, request: JobRequest, process: Process, lifetime: Lifetime): Promise<void> {
  const { role, stages } = process;
  const { signal } = lifetime;
  job.notices.say("stopped", null);
  const warner = new Warner(job.ports, job.notices, job, signal);
  const startIngest = role !== "reconciler" && isIngestJob(job) ? ingest(job) : null;
  signal.throwIfAborted();
  await new Promise<void>((resolve, fail) => {
    if (startIngest !== null) stages.push(new GroupStage(job, "ingester", request.topic, startIngest, fail));
    if (role !== "reconciler")
      stages.push(new GroupStage(job, "worker", job.stored.topic, worker(job), fail));
    if (role !== "worker")
      stages.push(new GroupStage(job, "reconciler", job.topics.candidates, reconciler(job), fail));
    lifetime.onEnd(() => Promise.all(stages.map((stage) => stage.close())));
    watchRows(job, request, stages, signal).catch(fail);
    if (job.memory !== null) watchMemory(job.memory, job.ports.clock, signal).catch(fail);
    warner.watch(reportMisuse(job)).catch(fail);
    if (process.exitAtEnd) untilJobEnds(job, stages, signal).then(resolve, fail);
  });
  if (isIngestJob(job)) await trimRows(job).catch(() => {});
  if (role !== "worker") await trimResults(job, signal);
  await warner.look(true);
}

/** These faults come back at every start, and subscribers would otherwise just wait. */
async function sayWhyItStops({ metrics, notices, ports }: Job, error: unknown): Promise<void> {
  const lasting: readonly string[] = ["STREAM_CONFLICT", "RECORDS_LOST", "INPUT_LIMIT", "UNDECODABLE_RECORD"];
  if (!(error instanceof BasketflowError && lasting.includes(error.code))) return;
  metrics.misuse.set({ kind: "stopped" }, 1);
  notices.say("stopped", `The job has stopped. ${error.message}`);
  await ports.producer.flush().catch(() => {});
}

async function openJob(request: JobRequest, process: Process, signal: AbortSignal): Promise<Job> {
  const { ports, metrics, timing, memory = null, ingestThreads = null } = process;
  const compute = memory === null ? process.compute : guardCompute(process.compute, memory);
  const stored = await settleJob(ports, request, signal);
  const topics = topicsOf(request.job);
  const settings = settingsOfJob(stored);
  const { topic, source = null } = stored;
  const deadLetters = openDeadLetters(ports, topics.deadLetters, metrics);
  const [notices, replayedIds, exchange] = await Promise.all([
    openNotices(ports, topics.notices, stored.noticesFrom ?? 0, signal),
    source === null ? replayedSchemaIds(ports, topic, signal) : [],
    openExchange(ports, topics, deadLetters, process.partBytes),
    deadLetters,
  ]);
  const ownIds = [...notices.schemaIds, ...replayedIds];
  return {
    ...{ settings, source, notices, memory, ingestThreads, names: request.names },
    topicId: stored.topicId ?? notices.topicId ?? (await ports.admin.topicId(topic)),
    ...{ name: request.job, stored, topics, ports, compute, metrics, timing, exchange },
    deadLetters: await deadLetters,
    partitions: stored.startOffsets.length,
    rowDecoder: ports.codecs.decoder(avroSchema("row"), {
      topic,
      ownIds,
      async recallOwnIds() {
        // The warner says so if the notices cannot be read.
        await notices.refresh(signal).catch(() => {});
        return notices.schemaIds;
      },
      keepsTimeUnits: settings.edition === 1,
    }),
    logEnds: [],
    async inStage(stage, work) {
      const started = ports.clock.now();
      const result = await work();
      metrics.stageSeconds.observe({ stage }, (ports.clock.now() - started) / 1000);
      return result;
    },
  };
}
