import type { Ports } from "../../infra/ports.js";
import type { Clock } from "../../schemas/data/input.js";
import { assertWindowFitsClock } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import {
  differences,
  type JOB_OPTIONS,
  type JobSettings,
  jobSettingsOf,
  optionsOfJob,
  settingsOfJob,
  writeJobOptions,
} from "../../schemas/options/job-settings.js";
import type { Checked } from "../../schemas/options/option.js";
import { type Stored, writeStored } from "../../schemas/wire/stored.js";
import { topicsOf } from "../topics/names.js";
import { ensureNotices } from "../topics/notices.js";
import { readJobSettings, readReplayMark } from "../topics/stored-state.js";
import { checkJobTopics, createJobTopics, settingsKey } from "./create-topics.js";
import { assertSameEncoding } from "./find-job.js";
import { refuseCompaction } from "./refuse-compaction.js";
import { lookAgain } from "./waiting.js";

export interface JobRequest {
  readonly job: string;
  readonly topic: string;
  /** Those of the job's options that were given. With none, the stored ones are taken as they are. */
  readonly options: Checked<typeof JOB_OPTIONS>;
  readonly partitions?: number;
  readonly time?: Clock;
  readonly startAtOldest?: boolean;
}

const WAIT_FOR_TOPIC_MS = 10_000;

/** Starts the job if it is new. Either way, returns its stored settings once they agree with the request. */
export async function settleJob(
  ports: Ports,
  request: JobRequest,
  signal: AbortSignal,
): Promise<Stored<"jobSettings">> {
  const { job, topic, partitions } = request;
  const existing = await readJobSettings(ports, job);
  if (existing !== null) await checkJobTopics(ports, topicsOf(job), existing.startOffsets.length);
  const stored = existing ?? (await startJob(ports, request, signal));
  const [kept, settings] = [optionsOfJob(stored), settingsOfJob(stored)];
  const insists = Object.keys(request.options).length > 0;
  const given = insists ? writeJobOptions(jobSettingsOf(request.options, settings.edition)) : kept;
  const time = request.time ?? stored.clock ?? "";
  const differing = differences(
    { ...kept, topic: stored.topic, time: stored.clock ?? time },
    { ...given, topic, time },
  );
  if (differing.length > 0) {
    throw new BasketflowError(
      "SETTINGS_DIFFER",
      `Job "${job}" was started with other settings: ${differing.join("; ")}. Give the same ones, or another --job.`,
    );
  }
  assertSameEncoding(ports, stored.usesRegistry, `Job "${job}"`);
  await checkStream(ports, request, settings);
  if (partitions !== undefined && partitions !== stored.startOffsets.length) {
    ports.log.warn(
      `Topic "${topic}" has ${stored.startOffsets.length} partitions, so --partitions has no effect.`,
    );
  }
  return stored;
}

/** Holds the job against what a replay says of its topic. Returns the clock, or null before any replay. */
export async function checkStream(
  ports: Ports,
  { topic, time }: JobRequest,
  settings: JobSettings,
): Promise<Clock | null> {
  const mark = await readReplayMark(ports, topic);
  if (mark?.usesRegistry) assertSameEncoding(ports, true, `Topic "${topic}"`);
  // The other producers choose how a shared topic is timed.
  if (mark?.shared) return null;
  if (mark !== null && time !== undefined && time !== mark.clock) {
    throw new BasketflowError(
      "SETTINGS_DIFFER",
      `Topic "${topic}" is timed by ${mark.clock}, not ${time}: replay the input to another topic with --time ${time}.`,
    );
  }
  const clock = mark?.clock ?? time;
  if (clock !== undefined) assertWindowFitsClock(settings.window, clock);
  return mark?.clock ?? null;
}

async function startJob(
  ports: Ports,
  request: JobRequest,
  signal: AbortSignal,
): Promise<Stored<"jobSettings">> {
  const { job, topic } = request;
  const settings = jobSettingsOf(request.options);
  const startOffsets = await findRows(ports, request, signal);
  const topicId = await ports.admin.topicId(topic);
  const clock = (await checkStream(ports, request, settings)) ?? request.time ?? null;
  const topics = topicsOf(job);
  await createJobTopics(ports, topics, startOffsets.length);
  const noticesFrom = await ensureNotices(ports, topics.notices).catch(() => 0);
  const { usesRegistry } = ports.codecs;
  const value = writeStored("jobSettings", {
    topic,
    startOffsets,
    usesRegistry,
    clock,
    options: writeJobOptions(settings, true),
    edition: settings.edition,
    laterOptions: writeJobOptions(settings, "later"),
    topicId,
    noticesFrom,
  });
  await ports.producer.send(topics.settings, [
    { partition: 0, key: await settingsKey(ports, topics), value },
  ]);
  const look = (): Promise<Stored<"jobSettings"> | null> => readJobSettings(ports, job);
  const stored = await lookAgain(ports.clock, look, { patienceMs: ports.patienceMs, signal });
  if (stored === null)
    throw new BasketflowError("KAFKA_FAILED", `Topic "${topics.settings}" lost its record: try again.`);
  return stored;
}

/** Where each partition of the rows begins. */
async function findRows(
  ports: Ports,
  { topic, partitions, startAtOldest }: JobRequest,
  signal: AbortSignal,
): Promise<number[]> {
  const { admin, log } = ports;
  if (partitions !== undefined) await admin.ensure([{ topic, partitions }]);
  const onWait = (): void => log.info(`Waiting for topic "${topic}" to be created.`);
  const look = async (): Promise<true | null> => (await admin.exists(topic)) || null;
  if ((await lookAgain(ports.clock, look, { patienceMs: WAIT_FOR_TOPIC_MS, signal, onWait })) === null) {
    throw new BasketflowError(
      "MISSING_INPUT",
      `There is no topic "${topic}": fill it with \`basketflow replay\`, or give --partitions to create it empty.`,
    );
  }
  await refuseCompaction(ports, topic);
  const starts = (await admin.ranges(topic)).map(({ start }) => start);
  if (starts.some((start) => start > 0) && !startAtOldest) {
    throw new BasketflowError(
      "RECORDS_LOST",
      `Retention or a deletion has removed the first rows of topic "${topic}", so counts would be too low: replay to a new topic, or give --start-at-oldest to count what is left.`,
    );
  }
  return starts;
}
