import { randomUUID } from "node:crypto";
import type { Ports } from "../../infra/ports.js";
import { messageOf } from "../../schemas/errors.js";
import type { JobSettings } from "../../schemas/options/job-settings.js";
import { type JobTopics, journalOf } from "../topics/names.js";
import { checkTopics, type OwnTopic } from "./check-topics.js";

type Options = JobSettings["options"];

/** `partitions` is that of the job's rows. */
function ownTopics(topics: JobTopics, partitions: number, { keepWindows, emitEvery }: Options): OwnTopic[] {
  const inner = { partitions: 1, ifExpired: "a job that was stopped or behind for that long cannot go on" };
  const lasting = { partitions: 1, mustLast: true };
  const cleanup = keepWindows === undefined ? { compacted: true } : { isTrimmed: true };
  const early = [
    { topic: topics.early, partitions: 1, isTrimmed: true },
    { topic: topics.earlyRequests, partitions },
    { topic: topics.earlyCounts, partitions: 1 },
  ];
  return [
    { ...inner, topic: topics.candidates },
    { ...inner, topic: topics.requests, partitions },
    { ...inner, topic: topics.counts },
    { ...lasting, topic: topics.results, ...cleanup, ifExpired: "published windows are lost" },
    { topic: topics.deadLetters, partitions: 1, compacted: true },
    { ...lasting, topic: topics.settings, mayCompact: true, ifExpired: "the job is forgotten" },
    ...(emitEvery === undefined ? [] : early),
  ];
}

/** For a new job: refuses topics that were made beforehand and are unfit, and creates those that are missing. */
export async function createJobTopics(
  ports: Ports,
  topics: JobTopics,
  partitions: number,
  options: Options = {},
): Promise<void> {
  const own = ownTopics(topics, partitions, options);
  await checkTopics(ports, own, "unfit");
  await ports.admin.ensure(own);
}

/** Returns where each partition ends. A job can do without snapshots, where the cluster allows no topic for them. */
export async function createSnapshotsTopic(
  ports: Ports,
  topic: string,
  partitions: number,
): Promise<number[] | undefined> {
  const snapshots = { topic, partitions, ifExpired: "a restart needs every row again" };
  try {
    await checkTopics(ports, [snapshots], "fatal");
    await ports.admin.ensure([snapshots]);
    return (await ports.admin.ranges(topic)).slice(0, partitions).map(({ end }) => end);
  } catch (error) {
    ports.log.warn(
      `The job will store no snapshots, so a restart needs every row again. ${messageOf(error)}`,
    );
    return undefined;
  }
}

/** For a new job on a user's topic. Returns how many partitions it has: one that was made beforehand keeps its own. */
export async function createRowsTopic(ports: Ports, topic: string, wanted: number): Promise<number> {
  const partitions = (await ports.admin.exists(topic)) ? await ports.admin.partitionCount(topic) : wanted;
  const rows = {
    topic,
    partitions,
    ifExpired: "a job that was stopped or behind for that long cannot go on",
  };
  await checkTopics(ports, [rows], "unfit");
  await ports.admin.ensure([rows]);
  return (await ports.admin.ranges(topic)).length;
}

/** For a job that starts again: refuses only what cannot work, and warns of the rest. */
export async function checkJobTopics(
  ports: Ports,
  topics: JobTopics,
  partitions: number,
  options: Options = {},
): Promise<void> {
  await checkTopics(ports, ownTopics(topics, partitions, options), "fatal");
  if (await wouldLoseToCompaction(ports, topics.settings)) {
    ports.log.warn(
      `Topic "${topics.settings}" is compacted, but its record has no key, so the job will be forgotten: set its cleanup.policy=delete and retention.ms=-1.`,
    );
  }
}

async function wouldLoseToCompaction({ admin, reader }: Ports, topic: string): Promise<boolean> {
  if (!(await admin.exists(topic)) || !(await admin.isCompacted(topic))) return false;
  const [{ start, end }] = await admin.ranges(topic);
  for await (const records of reader.between(
    { topic, partition: 0, offset: start },
    end,
    new AbortController().signal,
  ))
    if (records.length > 0) return records[0].key === null;
  return false;
}

/** A compacted topic needs a key. The first settings count, so no later writer's key may be the same. */
export async function settingsKey({ admin }: Ports, topics: JobTopics): Promise<string | null> {
  const cleanup = await admin.cleanupOf(topics.settings);
  return cleanup === null || cleanup.isCompacted ? randomUUID() : null;
}

/** Creates a rows topic and its journal if they are missing, and warns of a journal that would forget. */
export async function createReplayTopics(ports: Ports, topic: string, partitions: number): Promise<void> {
  const ifExpired = "a replay that is run again adds its rows twice";
  const journal = { topic: journalOf(topic), partitions: 1, compacted: true, ifExpired };
  await checkTopics(ports, [journal], "fatal");
  await ports.admin.ensure([journal, { topic, partitions }]);
}
