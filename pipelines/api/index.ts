import { catchError, defer, map, mergeAll, type Observable } from "rxjs";
import type { Input } from "../../schemas/data/input.js";
import type { Predicted } from "../../schemas/data/results.js";
import type { JobEntry, JobParts, JobStatus } from "../../schemas/data/status.js";
import type {
  DeleteJobOptions,
  JobOptions,
  KafkaOptions,
  PredictJobOptions,
  ReplayOptions,
  ReplayResult,
  RunOptions,
  ServeOptions,
  SubscribeOptions,
} from "../../schemas/options/types.js";
import { holdErrors } from "../../sources/files/given-stream.js";
import { rethrowForProgram } from "./library-errors.js";
import { toPublic, type WindowUpdate } from "./public-results.js";

export type { BasketInput, Input } from "../../schemas/data/input.js";
export type {
  Change,
  FoundItemset,
  Itemset,
  Predicted,
  Prediction,
  Rule,
  Window,
} from "../../schemas/data/results.js";
export type { Warning } from "../../schemas/data/status.js";
export { BasketflowError, type ErrorCode } from "../../schemas/errors.js";
export type { InputReport, LogEntry, MineOptions, PredictOptions } from "../../schemas/options/types.js";
export { mine, predict, rules } from "./library.js";
export type { ItemsetWindow, RuleWindow } from "./public-results.js";
export type {
  DeleteJobOptions,
  JobEntry,
  JobOptions,
  JobParts,
  JobStatus,
  KafkaOptions,
  PredictJobOptions,
  ReplayOptions,
  ReplayResult,
  RunOptions,
  ServeOptions,
  SubscribeOptions,
  WindowUpdate,
};

// The Kafka client loads with the first call that needs it.

/** Publishes an input to a topic as rows and watermarks. Called again after an interruption, it carries on. */
export async function replay(input: Input, options: ReplayOptions): Promise<ReplayResult> {
  holdErrors(input);
  return (await import("../replay.js")).replay(input, options).catch(rethrowForProgram);
}

/**
 * Runs a job's workers, its reconciler or both. With `exitAtEnd` it resolves at the end of the input. When
 * `signal` aborts it drains, leaves its groups, and rejects with the signal's reason.
 */
export async function run(options: RunOptions): Promise<void> {
  return (await import("./run.js")).run(options).catch(rethrowForProgram);
}

/** A job's windows, each once, whole and in order. It completes when the job's input has ended. */
export function subscribe(options: SubscribeOptions): Observable<WindowUpdate> {
  return defer(async () => (await import("../subscribe.js")).followJob(options)).pipe(
    mergeAll(),
    map((update) => ({ ...toPublic(update), changes: update.changes })),
    catchError(rethrowForProgram),
  );
}

/** A job's settings, members and progress. */
export async function status(options: JobOptions): Promise<JobStatus> {
  return (await import("./status.js")).status(options).catch(rethrowForProgram);
}

/** As `predict`, by the rules of a job's latest final window. */
export async function predictFromJob(options: PredictJobOptions): Promise<Predicted[]> {
  return [
    ...(await (await import("./predict-job.js")).predictFromJob(options ?? {}).catch(rethrowForProgram))
      .answers,
  ];
}

/** Serves the live page and the HTTP API of a `job` or an `input`, until `signal` aborts. It then rejects with its reason. */
export async function serve(options: ServeOptions): Promise<void> {
  holdErrors(options?.input);
  return (await import("../serve.js")).serve(options).catch(rethrowForProgram);
}

export async function listJobs(options?: KafkaOptions): Promise<JobEntry[]> {
  return (await import("./jobs.js")).listJobs(options).catch(rethrowForProgram);
}

/** Deletes a stopped job's topics and groups, and gives their names. Null if `confirm` said no. */
export async function deleteJob(options: DeleteJobOptions): Promise<JobParts | null> {
  return (await import("./jobs.js")).deleteJob(options).catch(rethrowForProgram);
}
