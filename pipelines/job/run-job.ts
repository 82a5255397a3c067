import type { Metrics } from "../../infra/monitoring/metrics.js";
import type { Ports } from "../../infra/ports.js";
import type { Compute } from "../../operators/context.js";
import { readJobOptions } from "../../schemas/options/job-settings.js";
import { avroSchema } from "../../schemas/wire/records.js";
import { reconciler } from "../reconciler.js";
import { openDeadLetters } from "../topics/dead-letters.js";
import { openExchange } from "../topics/exchange.js";
import { type Role, topicsOf } from "../topics/names.js";
import { worker } from "../worker.js";
import { GroupStage } from "./group-stage.js";
import type { Job, Timing } from "./job.js";
import { refuseLeftovers } from "./leftovers.js";
import type { Lifetime } from "./lifetime.js";
import { type JobRequest, settleJob } from "./settle-job.js";
import { untilJobEnds, watchRows } from "./watch-job.js";

/** What one process brings to a job. */
export interface Process {
  readonly ports: Ports;
  readonly compute: Compute;
  readonly metrics: Metrics;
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
  const { ports, role, stages } = process;
  const { job: name, topic } = request;
  await refuseLeftovers(ports, name, topic);
  const job = await openJob(request, process, lifetime.signal);
  ports.log.info(`Running job "${name}" on topic "${topic}".`, {
    job: name,
    topic,
    role,
    options: job.stored.options,
  });

  lifetime.signal.throwIfAborted();
  await new Promise<void>((resolve, fail) => {
    if (role !== "reconciler") stages.push(new GroupStage(job, "worker", topic, worker(job), fail));
    if (role !== "worker")
      stages.push(new GroupStage(job, "reconciler", job.topics.candidates, reconciler(job), fail));
    lifetime.onEnd(() => Promise.all(stages.map((stage) => stage.close())));
    watchRows(job, request, lifetime.signal).catch(fail);
    if (process.exitAtEnd) untilJobEnds(job, stages, lifetime.signal).then(resolve, fail);
  });
}

async function openJob(request: JobRequest, process: Process, signal: AbortSignal): Promise<Job> {
  const { ports, compute, metrics, timing } = process;
  const stored = await settleJob(ports, request, signal);
  const topics = topicsOf(request.job);
  const deadLetters = await openDeadLetters(ports, topics.deadLetters, metrics);
  return {
    ...{ name: request.job, stored, topics, ports, compute, metrics, timing, deadLetters },
    settings: readJobOptions(stored.options),
    partitions: stored.startOffsets.length,
    rowDecoder: ports.codecs.decoder(avroSchema("row")),
    exchange: await openExchange(ports, topics, deadLetters, process.partBytes),
    logEnds: [],
    async inStage(stage, work) {
      const started = ports.clock.now();
      const result = await work();
      metrics.stageSeconds.observe({ stage }, (ports.clock.now() - started) / 1000);
      return result;
    },
  };
}
