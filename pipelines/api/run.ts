import { lastValueFrom } from "rxjs";
import { checkOptions, pick, required } from "../../schemas/options/check.js";
import { RUN_OPTIONS } from "../../schemas/options/commands.js";
import { JOB_OPTIONS, jobSettingsOf, readJobOptions } from "../../schemas/options/job-settings.js";
import type { RunOptions } from "../../schemas/options/types.js";
import { connect, startMetrics } from "../job/connect.js";
import { openDeadLetters } from "../job/dead-letters.js";
import { openExchange } from "../job/exchange.js";
import { GroupStage } from "../job/group-stage.js";
import type { Job } from "../job/job.js";
import { refuseLeftovers } from "../job/leftovers.js";
import { type Lifetime, withLifetime } from "../job/lifetime.js";
import { topicsOf } from "../job/names.js";
import { settleJob } from "../job/settle-job.js";
import { untilJobEnds, watchRows } from "../job/watch-job.js";
import { createCompute, defaultThreads } from "../local/create-compute.js";
import { reconciler } from "../reconciler.js";
import { worker } from "../worker.js";

/**
 * Runs a job's workers, its reconciler or both. It resolves at the end of the input with `exitAtEnd`, and
 * otherwise runs until `signal` aborts, when it drains, leaves its groups and rejects with the signal's reason.
 */
export async function run(options: RunOptions): Promise<void> {
  await lastValueFrom(withLifetime(options?.signal, async (lifetime) => [await serve(options, lifetime)]));
}

async function serve(options: RunOptions, lifetime: Lifetime): Promise<void> {
  const checked = checkOptions(RUN_OPTIONS, options);
  const { role = "all", partitions, time, startAtOldest } = checked;
  const [name, topic] = [required("job", checked.job), required("topic", checked.topic)];
  const insists = Object.keys(pick(checked, JOB_OPTIONS)).length > 0;
  const request = {
    job: name,
    topic,
    settings: jobSettingsOf(checked),
    insists,
    partitions,
    time,
    startAtOldest,
  };

  const kafka = await connect(checked, lifetime, "service");
  const stages: GroupStage[] = [];
  const isReady = (): boolean => stages.length > 0 && stages.every((stage) => stage.isReady());
  const metrics = await startMetrics(checked, { pipeline: name, isReady, log: kafka.log }, lifetime);
  await refuseLeftovers(kafka, name, topic);
  const stored = await settleJob(kafka, request, lifetime.signal);
  const topics = topicsOf(name);
  const deadLetters = await openDeadLetters(kafka, topics.deadLetters, metrics);
  const job: Job = {
    ...{ name, stored, topics, kafka, metrics, deadLetters },
    settings: readJobOptions(stored.options),
    partitions: stored.startOffsets.length,
    exchange: await openExchange(kafka, topics, deadLetters),
    compute: lifetime.own(createCompute(checked.threads ?? defaultThreads(), "must respond")),
    onStage: (stage, seconds) => metrics.stageSeconds.observe({ stage }, seconds),
    logEnds: [],
    sessionTimeoutMs: checked.sessionTimeout ?? 10_000,
    idleTimeoutMs: checked.idleTimeout ?? 5000,
  };
  kafka.log.info(`Running job "${name}" on topic "${topic}".`, {
    job: name,
    topic,
    role,
    options: stored.options,
  });

  lifetime.signal.throwIfAborted();
  await new Promise<void>((resolve, fail) => {
    if (role !== "reconciler") stages.push(new GroupStage(job, "worker", topic, worker(job), fail));
    if (role !== "worker")
      stages.push(new GroupStage(job, "reconciler", topics.candidates, reconciler(job), fail));
    lifetime.onEnd(() => Promise.all(stages.map((stage) => stage.close())));
    watchRows(job, request, lifetime.signal).catch(fail);
    if (checked.exitAtEnd) untilJobEnds(job, stages, lifetime.signal).then(resolve, fail);
  });
}
