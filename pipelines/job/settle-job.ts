import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { Clock } from "../../schemas/data/input.js";
import { assertWindowFitsClock } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import {
  differences,
  type JobSettings,
  readJobOptions,
  writeJobOptions,
} from "../../schemas/options/job-settings.js";
import { type Stored, writeStored } from "../../schemas/wire/stored.js";
import { createJobTopics } from "./create-topics.js";
import { assertSameEncoding } from "./find-job.js";
import { topicsOf } from "./names.js";
import { refuseCompaction } from "./refuse-compaction.js";
import { readJobSettings, readReplayMark } from "./stored-state.js";
import { lookAgain } from "./waiting.js";

export interface JobRequest {
  readonly job: string;
  readonly topic: string;
  readonly settings: JobSettings;
  /** False when no option of the job's was given, so that the stored ones are taken as they are. */
  readonly insists: boolean;
  readonly partitions?: number;
  readonly time?: Clock;
  readonly startAtOldest?: boolean;
}

const WAIT_FOR_TOPIC_MS = 10_000;

/** Starts the job if it is new. Either way, returns its stored settings once they agree with the request. */
export async function settleJob(
  kafka: KafkaClients,
  request: JobRequest,
  signal: AbortSignal,
): Promise<Stored<"jobSettings">> {
  const { job, topic, partitions } = request;
  const stored = (await readJobSettings(kafka, job)) ?? (await startJob(kafka, request, signal));
  const given = request.insists ? writeJobOptions(request.settings) : stored.options;
  const time = request.time ?? stored.clock ?? "";
  const differing = differences(
    { ...stored.options, topic: stored.topic, time: stored.clock ?? time },
    { ...given, topic, time },
  );
  if (differing.length > 0) {
    throw new BasketflowError(
      "SETTINGS_DIFFER",
      `Job "${job}" was started with other settings: ${differing.join("; ")}. Give the same ones, or another --job.`,
    );
  }
  assertSameEncoding(kafka, stored.usesRegistry, `Job "${job}"`);
  await checkStream(kafka, { ...request, settings: readJobOptions(stored.options) });
  if (partitions !== undefined && partitions !== stored.startOffsets.length) {
    kafka.log.warn(
      `Topic "${topic}" has ${stored.startOffsets.length} partitions, so --partitions has no effect.`,
    );
  }
  return stored;
}

/** Holds the job against what a replay says of its topic. Returns the clock, or null before any replay. */
export async function checkStream(
  kafka: KafkaClients,
  { topic, time, settings }: JobRequest,
): Promise<Clock | null> {
  const mark = await readReplayMark(kafka, topic);
  if (mark?.usesRegistry) assertSameEncoding(kafka, true, `Topic "${topic}"`);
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
  kafka: KafkaClients,
  request: JobRequest,
  signal: AbortSignal,
): Promise<Stored<"jobSettings">> {
  const { job, topic, settings } = request;
  const startOffsets = await findRows(kafka, request, signal);
  const clock = (await checkStream(kafka, request)) ?? request.time ?? null;
  const topics = topicsOf(job);
  await createJobTopics(kafka, topics, startOffsets.length);
  const usesRegistry = kafka.connection.registry !== null;
  const value = writeStored("jobSettings", {
    topic,
    startOffsets,
    usesRegistry,
    clock,
    options: writeJobOptions(settings),
  });
  await kafka.producer.send(topics.settings, [{ partition: 0, key: null, value }]);
  const look = (): Promise<Stored<"jobSettings"> | null> => readJobSettings(kafka, job);
  const stored = await lookAgain(look, { patienceMs: kafka.patienceMs, signal, onWait: () => {} });
  if (stored === null)
    throw new BasketflowError("KAFKA_FAILED", `Topic "${topics.settings}" lost its record: try again.`);
  return stored;
}

/** Where each partition of the rows begins. */
async function findRows(
  kafka: KafkaClients,
  { topic, partitions, startAtOldest }: JobRequest,
  signal: AbortSignal,
): Promise<number[]> {
  const { admin, log } = kafka;
  if (partitions !== undefined) await admin.ensure([{ topic, partitions }]);
  const onWait = (): void => log.info(`Waiting for topic "${topic}" to be created.`);
  const look = async (): Promise<true | null> => (await admin.exists(topic)) || null;
  if ((await lookAgain(look, { patienceMs: WAIT_FOR_TOPIC_MS, signal, onWait })) === null) {
    throw new BasketflowError(
      "MISSING_INPUT",
      `There is no topic "${topic}": fill it with \`basketflow replay\`, or give --partitions to create it empty.`,
    );
  }
  await refuseCompaction(kafka, topic);
  const starts = (await admin.ranges(topic)).map(({ start }) => start);
  if (starts.some((start) => start > 0) && !startAtOldest) {
    throw new BasketflowError(
      "RECORDS_LOST",
      `Retention or a deletion has removed the first rows of topic "${topic}", so counts would be too low: replay to a new topic, or give --start-at-oldest to count what is left.`,
    );
  }
  return starts;
}
