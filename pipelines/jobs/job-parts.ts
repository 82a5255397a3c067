import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { LogRecord } from "../../infra/ports.js";
import { SIGNATURE } from "../../infra/registry/codec.js";
import type { JobParts } from "../../schemas/data/status.js";
import { BasketflowError } from "../../schemas/errors.js";
import { avroSchema } from "../../schemas/wire/records.js";
import { readStored, type Stored } from "../../schemas/wire/stored.js";
import { groupOf, type JobTopics, rowsOf, STAGES_OF_A_JOB, topicsOf } from "../topics/names.js";
import { findJobs } from "./list-jobs.js";

type Name = keyof JobTopics | "rows";

const SCHEMAS_OF: Partial<Record<Name, Parameters<typeof avroSchema>[0][]>> = {
  results: ["result", "update"],
  early: ["update"],
  deadLetters: ["dead-letter"],
  rows: ["row"],
};

/** What is left of a job, its settings last. A topic that some job reads as its input is never among it. */
export async function findParts(kafka: KafkaClients, job: string): Promise<JobParts> {
  const [all, allGroups] = await Promise.all([kafka.admin.topics(), kafka.admin.groups()]);
  const jobs = await findJobs(kafka, all);
  const stored = jobs.get(job);
  if (stored === null)
    throw new BasketflowError(
      "NEWER_FORMAT",
      `The settings of job "${job}" cannot be read, so it is not known what is its own: upgrade basketflow, or give this user the right Read.`,
    );
  const inputs = [...jobs.values()].map((one) => (one?.source ?? one)?.topic);
  const { settings, ...others } = topicsOf(job);
  const named = Object.entries({ ...others, rows: rowsOf(job), settings }) as [Name, string][];
  const there = named.filter(([, topic]) => all.includes(topic) && !inputs.includes(topic));
  const groups = STAGES_OF_A_JOB.map((stage) => groupOf(job, stage)).filter((group) =>
    allGroups.includes(group),
  );
  if (stored !== undefined)
    return { topics: there.filter(([name]) => has(stored, name)).map(([, topic]) => topic), groups };

  // With no settings to go by, a topic is known by what it holds, and an empty one by its company.
  const verdicts = await Promise.all(there.map(([name, topic]) => holdsOurs(kafka, name, topic)));
  const isJob =
    verdicts.includes(true) ||
    there.filter(([name]) => /^(candidates|requests|counts)$/.test(name)).length > 1;
  const topics = there.filter((_, at) => verdicts[at] ?? isJob).map(([, topic]) => topic);
  const ours = await Promise.all(
    groups.map(
      async (group) =>
        isJob || (await kafka.admin.metadataOf(group)).some((text) => text.startsWith('{"version":')),
    ),
  );
  return { topics, groups: groups.filter((_, at) => ours[at]) };
}

function has({ source, snapshotsFrom, laterOptions }: Stored<"jobSettings">, name: Name): boolean {
  if (name === "rows") return source !== undefined;
  if (name === "snapshots") return snapshotsFrom !== undefined;
  return !name.startsWith("early") || laterOptions?.emitEvery !== undefined;
}

/** By its first record. Null if it has none. */
async function holdsOurs(kafka: KafkaClients, name: Name, topic: string): Promise<boolean | null> {
  for (const [partition, { start, end }] of (await kafka.admin.ranges(topic)).entries())
    for await (const [record] of kafka.reader.between(
      { topic, partition, offset: start },
      end,
      new AbortController().signal,
    ))
      if (record !== undefined) return isOurs(kafka, name, record);
  return null;
}

function isOurs({ codecs }: KafkaClients, name: Name, record: LogRecord): boolean {
  const readers =
    name === "notices" || name === "settings"
      ? [() => readStored(name === "notices" ? "notice" : "jobSettings", String(record.value), "")]
      : (SCHEMAS_OF[name] ?? ["exchange"]).map(
          (schema) => () => codecs.ownDecoder(avroSchema(schema)).decode(record),
        );
  // Only an ingester's rows say where they are from. A replay's are someone's input.
  if (name === "rows" && !record.header(SIGNATURE)?.length) return false;
  return readers.some((read) => {
    try {
      return Boolean(read());
    } catch {
      return false;
    }
  });
}
