import { lastValueFrom } from "rxjs";
import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { JobEntry, JobParts } from "../../schemas/data/status.js";
import { BasketflowError } from "../../schemas/errors.js";
import { checkOptions, required } from "../../schemas/options/check.js";
import { KAFKA_OPTIONS } from "../../schemas/options/connection.js";
import { DELETE_JOB_OWN } from "../../schemas/options/serve.js";
import type { DeleteJobOptions, KafkaOptions } from "../../schemas/options/types.js";
import { connect } from "../job/connect.js";
import { withLifetime } from "../job/lifetime.js";
import { findParts } from "../jobs/job-parts.js";
import { isRunning, listJobsOn } from "../jobs/list-jobs.js";

export function listJobs(options: KafkaOptions = {}): Promise<JobEntry[]> {
  return lastValueFrom(
    withLifetime(options?.signal, async (lifetime) => [
      await listJobsOn(await connect(checkOptions(KAFKA_OPTIONS, options), lifetime, "command")),
    ]),
  );
}

export function deleteJob(options: DeleteJobOptions): Promise<JobParts | null> {
  return lastValueFrom(
    withLifetime(options?.signal, async (lifetime) => {
      const checked = checkOptions({ ...KAFKA_OPTIONS, ...DELETE_JOB_OWN }, options);
      const job = required("job", checked.job);
      return [await deleteParts(await connect(checked, lifetime, "command"), job, options.confirm)];
    }),
  );
}

async function deleteParts(
  kafka: KafkaClients,
  job: string,
  confirm: DeleteJobOptions["confirm"],
): Promise<JobParts | null> {
  const parts = await findParts(kafka, job);
  const { topics, groups } = parts;
  if (topics.length + groups.length === 0)
    throw new BasketflowError(
      "UNKNOWN_JOB",
      `There is no job "${job}" on this cluster: see \`basketflow jobs list\`.`,
    );
  async function refuseIfRunning(): Promise<void> {
    if (await isRunning(kafka, job, await kafka.admin.groups()))
      throw new BasketflowError(
        "STREAM_CONFLICT",
        `Job "${job}" is running: stop its processes first. One that was killed counts until its session times out.`,
      );
  }
  await refuseIfRunning();
  if (confirm !== undefined && !(await confirm(parts))) return null;
  await refuseIfRunning();
  // The settings go last, so that a deletion which breaks off still knows what is the job's.
  await kafka.admin.deleteTopics(topics.slice(0, -1));
  await kafka.admin.deleteGroups(groups);
  await kafka.admin.deleteTopics(topics.slice(-1));
  return parts;
}
