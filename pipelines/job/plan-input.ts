import type { Ports } from "../../infra/ports.js";
import { instantOf } from "../../schemas/data/moment.js";
import { assertWindowFitsClock } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import { isIngested, type JobSettings } from "../../schemas/options/job-settings.js";
import { DEFAULT_PARTITIONS } from "../../schemas/options/settings.js";
import type { Stored } from "../../schemas/wire/stored.js";
import { assertFewEnough } from "../ingest/count-sources.js";
import { rowsOf, topicsOf } from "../topics/names.js";
import { readReplayMark } from "../topics/stored-state.js";
import { createRowsTopic } from "./create-topics.js";
import { examineTopic, refuseUnchosenFields, sampleTopic } from "./examine-topic.js";
import { checkStream, type JobRequest } from "./job-request.js";
import { refuseCompaction } from "./refuse-compaction.js";
import { lookAgain } from "./waiting.js";

/** What a new job reads: its rows, and the user's topic that they come from if they do. */
export type Input = Pick<
  Stored<"jobSettings">,
  "topic" | "topicId" | "startOffsets" | "clock" | "stop" | "source"
>;

const WAIT_FOR_TOPIC_MS = 10_000;

export async function planInput(
  ports: Ports,
  request: JobRequest,
  settings: JobSettings,
  signal: AbortSignal,
): Promise<Input> {
  const { topic, partitions } = request;
  const isOwnFormat = !isIngested(settings.options);
  if (isOwnFormat && request.names !== undefined)
    throw new BasketflowError(
      "BAD_OPTION",
      "--labels needs --item-column: for a topic of rows, give it to the replay that publishes them",
    );
  if (partitions !== undefined && isOwnFormat) await ports.admin.ensure([{ topic, partitions }]);
  await awaitTopic(ports, topic, isOwnFormat, signal);
  const [topicId, bounds] = await Promise.all([
    ports.admin.topicId(topic),
    findBounds(ports, topic, settings),
  ]);
  const read = { topic, topicId, ...bounds };
  return isOwnFormat
    ? planRows(ports, request, settings, read, signal)
    : planIngest(ports, request, settings, read, signal);
}

type Read = Pick<Input, "topic" | "startOffsets" | "stop"> & { readonly topicId: string | null };

async function planRows(
  ports: Ports,
  request: JobRequest,
  settings: JobSettings,
  read: Read,
  signal: AbortSignal,
): Promise<Input> {
  const { topic, startOffsets } = read;
  const { valueFormat, startAt } = settings.options;
  if (valueFormat === undefined && (await readReplayMark(ports, topic)) === null) {
    const sample = await sampleTopic(ports, topic, startOffsets, signal);
    await refuseUnchosenFields(ports, topic, sample, settings, true);
  }
  await refuseCompaction(ports, topic);
  if (startOffsets.some((start) => start > 0) && !request.startAtOldest && startAt === undefined) {
    throw new BasketflowError(
      "RECORDS_LOST",
      `Retention or a deletion has removed the first rows of topic "${topic}", so counts would be too low: replay to a new topic, or give --start-at-oldest to count what is left.`,
    );
  }
  return { ...read, clock: (await checkStream(ports, request, settings)) ?? request.time ?? null };
}

async function planIngest(
  ports: Ports,
  request: JobRequest,
  settings: JobSettings,
  { stop, ...read }: Read,
  signal: AbortSignal,
): Promise<Input> {
  const { job, topic, time: clock = "timestamp" } = request;
  const { itemColumn, textColumn, sessionGap } = settings.options;
  if (clock === "position" || (clock === "year" && sessionGap !== undefined))
    throw new BasketflowError(
      "BAD_OPTION",
      `--time ${clock} does not apply to this job: its records are timed by a field, or by their Kafka timestamps`,
    );
  assertWindowFitsClock(settings.window, clock);
  if ([rowsOf(job), ...Object.values(topicsOf(job))].includes(topic))
    throw new BasketflowError(
      "BAD_OPTION",
      `Job "${job}" would write to topic "${topic}", which it is to read: give another --job.`,
    );
  assertFewEnough(topic, read.startOffsets.length);
  const sample = await sampleTopic(ports, topic, read.startOffsets, signal);
  if ((itemColumn ?? textColumn) === undefined)
    await refuseUnchosenFields(ports, topic, sample, settings, false);
  const source = {
    ...read,
    ...(await examineTopic(ports, topic, sample, settings, clock)),
    hasLabels: request.names && true,
  };
  if (await ports.admin.isCompacted(topic))
    ports.log.warn(
      `Topic "${topic}" is compacted. Each record that is read counts, even one that a later record of its key replaces.`,
    );
  const rows = rowsOf(job);
  const partitions = await createRowsTopic(
    ports,
    rows,
    request.partitions ?? Math.min(read.startOffsets.length, DEFAULT_PARTITIONS),
  );
  return {
    topic: rows,
    topicId: await ports.admin.topicId(rows),
    startOffsets: Array(partitions).fill(0),
    clock,
    stop,
    source,
  };
}

async function awaitTopic(
  ports: Ports,
  topic: string,
  isOwnFormat: boolean,
  signal: AbortSignal,
): Promise<void> {
  const onWait = (): void => ports.log.info(`Waiting for topic "${topic}" to be created.`);
  const look = async (): Promise<true | null> => (await ports.admin.exists(topic)) || null;
  if ((await lookAgain(ports.clock, look, { patienceMs: WAIT_FOR_TOPIC_MS, signal, onWait })) !== null)
    return;
  const cure = isOwnFormat
    ? "fill it with `basketflow replay`, or give --partitions to create it empty"
    : "check --topic and --brokers";
  throw new BasketflowError("MISSING_INPUT", `There is no topic "${topic}": ${cure}.`);
}

/** A time stands for the first record of each partition that has a timestamp from then on. */
async function findBounds(
  { admin, clock }: Ports,
  topic: string,
  { options }: JobSettings,
): Promise<Pick<Input, "startOffsets" | "stop">> {
  const { startAt, stopAt } = options;
  const now = clock.epochMs();
  const [from, to] = [instantOf(startAt, now), instantOf(stopAt, now)];
  if (from !== null && (from > now || from >= (to ?? Infinity))) {
    const what = from > now ? "is in the future" : "is not before --stop-at";
    throw new BasketflowError("BAD_OPTION", `--start-at ${new Date(from).toISOString()} ${what}`);
  }
  const ranges = await admin.ranges(topic);
  const offsetsAt = async (time: number | null, edge: "start" | "end"): Promise<number[]> => {
    const found = time === null ? [] : await admin.offsetsAt(topic, time);
    return ranges.map((range, partition) => Math.min(found[partition] ?? range[edge], range.end));
  };
  const startOffsets = await offsetsAt(from, startAt === "latest" ? "end" : "start");
  if (stopAt === undefined) return { startOffsets };
  return {
    startOffsets,
    stop: to !== null && to > now ? { time: to } : { offsets: await offsetsAt(to, "end") },
  };
}
