import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { JobEntry } from "../../schemas/data/status.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { Stored } from "../../schemas/wire/stored.js";
import { topicGiven } from "../feed/progress.js";
import { groupOf, STAGES_OF_A_JOB, topicsOf } from "../topics/names.js";
import { readJobSettings, readReconcilerCommit } from "../topics/stored-state.js";

const SUFFIX = topicsOf("").settings;

/** Every job's settings by its name, or null where a later release wrote them. Other topics of such a name are no jobs. */
export async function findJobs(
  kafka: KafkaClients,
  topics: readonly string[],
): Promise<Map<string, Stored<"jobSettings"> | null>> {
  const jobs = new Map<string, Stored<"jobSettings"> | null>();
  for (const job of topics
    .flatMap((topic) => (topic.endsWith(SUFFIX) ? topic.slice(0, -SUFFIX.length) : []))
    .sort()) {
    try {
      const stored = await readJobSettings(kafka, job);
      if (stored !== null) jobs.set(job, stored);
    } catch (error) {
      if (!(error instanceof BasketflowError)) throw error;
      // Both say that the topic is there, and may be a job's.
      if (error.code === "NEWER_FORMAT" || error.code === "AUTHENTICATION_FAILED") jobs.set(job, null);
      else if (error.code !== "UNDECODABLE_RECORD") throw error;
    }
  }
  return jobs;
}

export async function isRunning(
  { admin }: KafkaClients,
  job: string,
  groups: readonly string[],
): Promise<boolean> {
  const own = STAGES_OF_A_JOB.map((stage) => groupOf(job, stage)).filter((group) => groups.includes(group));
  return (await Promise.all(own.map((group) => admin.members(group)))).flat().length > 0;
}

export async function listJobsOn(kafka: KafkaClients): Promise<JobEntry[]> {
  const [topics, groups] = await Promise.all([kafka.admin.topics(), kafka.admin.groups()]);
  async function stateOf(job: string): Promise<JobEntry["state"]> {
    const { results, candidates, requests, counts } = topicsOf(job);
    if (await isRunning(kafka, job, groups)) return "running";
    if (![results, candidates, requests, counts].every((topic) => topics.includes(topic)))
      return "half deleted";
    return (await readReconcilerCommit(kafka, job))?.finishedUpTo === Infinity ? "ended" : "stopped";
  }
  const entries = Array.from(
    await findJobs(kafka, topics),
    async ([job, stored]): Promise<JobEntry> =>
      stored === null
        ? { job, topic: "", window: "", state: "unreadable" }
        : {
            job,
            topic: topicGiven(stored),
            window: String(stored.options.window),
            state: await stateOf(job),
          },
  );
  return Promise.all(entries);
}
