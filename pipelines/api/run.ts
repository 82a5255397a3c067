import { lastValueFrom } from "rxjs";
import { MemoryGuard } from "../../infra/memory-guard.js";
import { ThreadPool } from "../../infra/thread-pool.js";
import { checkOptions, pick, required, withDefaults } from "../../schemas/options/check.js";
import { RUN_OPTIONS } from "../../schemas/options/commands.js";
import { JOB_OPTIONS, jobSettingsOf } from "../../schemas/options/job-settings.js";
import type { RunOptions } from "../../schemas/options/types.js";
import { packageFile } from "../../schemas/package-file.js";
import { readLabels } from "../../sources/formats/labels.js";
import { connect, startMetrics } from "../job/connect.js";
import type { GroupStage } from "../job/group-stage.js";
import { type Lifetime, withLifetime } from "../job/lifetime.js";
import { runJob } from "../job/run-job.js";
import { createCompute, defaultThreads } from "../local/create-compute.js";

const TRIM_EVERY_MS = 5 * 60_000;
const TRIM_ROWS_EVERY_MS = 10_000;
const SNAPSHOT_EVERY_MS = 5000;
// Half of the 1 MiB that a broker takes by default.
const PART_BYTES = 1 << 19;

/**
 * Runs a job's workers, its reconciler or both. It resolves at the end of the input with `exitAtEnd`, and
 * otherwise runs until `signal` aborts, when it drains, leaves its groups and rejects with the signal's reason.
 */
export async function run(options: RunOptions): Promise<void> {
  await lastValueFrom(withLifetime(options?.signal, async (lifetime) => [await serve(options, lifetime)]));
}

async function serve(options: RunOptions, lifetime: Lifetime): Promise<void> {
  const checked = checkOptions(RUN_OPTIONS, options);
  const { role, partitions, time, startAtOldest, sessionTimeout, idleTimeout } = withDefaults(
    RUN_OPTIONS,
    checked,
  );
  const [name, topic] = [required("job", checked.job), required("topic", checked.topic)];
  const asked = pick(checked, JOB_OPTIONS);
  // Refuses options that do not go together, before anything is reached.
  jobSettingsOf(asked);
  const names =
    checked.labels === undefined ? undefined : (await readLabels(checked.labels, {}, lifetime.signal)).names;
  const request = { job: name, topic, options: asked, partitions, time, startAtOldest, names };

  const ports = await connect(checked, lifetime, "service");
  const stages: GroupStage[] = [];
  const isReady = (): boolean => stages.length > 0 && stages.every((stage) => stage.isReady());
  const metrics = await startMetrics(checked, { pipeline: name, isReady, kafka: ports }, lifetime);
  const { threads = defaultThreads() } = checked;
  const compute = lifetime.own(createCompute(threads, "must respond"));
  // The main thread has about as much to do with the rows as one of these has in making them.
  const ingestThreads =
    threads === 1
      ? undefined
      : lifetime.own(
          new ThreadPool(packageFile("dist/bundles/ingest-thread.cjs"), Math.min(threads - 1, 2), names),
        );
  compute.prepare();
  const timing = {
    sessionTimeoutMs: sessionTimeout,
    idleTimeoutMs: idleTimeout,
    trimEveryMs: TRIM_EVERY_MS,
    trimRowsEveryMs: TRIM_ROWS_EVERY_MS,
    snapshotEveryMs: SNAPSHOT_EVERY_MS,
  };
  const memory = new MemoryGuard();
  const exitAtEnd = checked.exitAtEnd ?? false;
  await runJob(
    request,
    {
      ports,
      compute,
      metrics,
      memory,
      ingestThreads,
      role,
      exitAtEnd,
      timing,
      partBytes: PART_BYTES,
      stages,
    },
    lifetime,
  );
}
