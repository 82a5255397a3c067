import type { Ports } from "../../infra/ports.js";
import { formatSpan } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import {
  differences,
  jobSettingsOf,
  optionsOfJob,
  settingsOfJob,
  writeJobOptions,
} from "../../schemas/options/job-settings.js";
import { type Stored, writeStored } from "../../schemas/wire/stored.js";
import { topicGiven } from "../feed/progress.js";
import { topicsOf } from "../topics/names.js";
import { ensureNotices } from "../topics/notices.js";
import { readJobSettings } from "../topics/stored-state.js";
import { checkJobTopics, createJobTopics, createSnapshotsTopic, settingsKey } from "./create-topics.js";
import { assertSameEncoding } from "./find-job.js";
import { checkStream, type JobRequest } from "./job-request.js";
import { planInput } from "./plan-input.js";
import { lookAgain } from "./waiting.js";

/** Starts the job if it is new. Either way, returns its stored settings once they agree with the request. */
export async function settleJob(
  ports: Ports,
  request: JobRequest,
  signal: AbortSignal,
): Promise<Stored<"jobSettings">> {
  const { job, topic, partitions } = request;
  const existing = await readJobSettings(ports, job);
  if (existing !== null)
    await checkJobTopics(ports, topicsOf(job), existing.startOffsets.length, settingsOfJob(existing).options);
  const stored = existing ?? (await startJob(ports, request, signal));
  const [kept, settings] = [optionsOfJob(stored), settingsOfJob(stored)];
  const insists = Object.keys(request.options).length > 0;
  const given = insists ? writeJobOptions(jobSettingsOf(request.options, settings.edition)) : kept;
  const time = request.time ?? stored.clock ?? "";
  const differing = differences(
    {
      ...kept,
      topic: topicGiven(stored),
      time: stored.clock ?? time,
      ...(stored.source?.hasLabels && { labels: true }),
    },
    { ...given, topic, time, ...(request.names && { labels: true }) },
  );
  if (differing.length > 0) {
    throw new BasketflowError(
      "SETTINGS_DIFFER",
      `Job "${job}" was started with other settings: ${differing.join("; ")}. Give the same ones, or another --job.`,
    );
  }
  assertSameEncoding(ports, stored.usesRegistry, `Job "${job}"`);
  if (stored.source === undefined) await checkStream(ports, request, settings);
  if (settings.grace !== null && request.options.grace === undefined && stored.source !== undefined)
    ports.log.info(
      `Windows wait ${formatSpan(settings.grace)} for records that are out of order: a new job can take another --grace.`,
    );
  if (partitions !== undefined && partitions !== stored.startOffsets.length) {
    ports.log.warn(
      `Topic "${stored.topic}" has ${stored.startOffsets.length} partitions, so --partitions has no effect.`,
    );
  }
  return stored;
}

async function startJob(
  ports: Ports,
  request: JobRequest,
  signal: AbortSignal,
): Promise<Stored<"jobSettings">> {
  const { job } = request;
  const settings = jobSettingsOf(request.options);
  const { topic, startOffsets, clock, topicId, ...more } = await planInput(ports, request, settings, signal);
  const topics = topicsOf(job);
  await createJobTopics(ports, topics, startOffsets.length, settings.options);
  const [noticesFrom, snapshotsFrom] = await Promise.all([
    ensureNotices(ports, topics.notices).catch(() => 0),
    settings.window.kind === "sliding"
      ? undefined
      : createSnapshotsTopic(ports, topics.snapshots, startOffsets.length),
  ]);
  const { usesRegistry } = ports.codecs;
  const value = writeStored("jobSettings", {
    topic,
    startOffsets,
    usesRegistry,
    clock,
    options: writeJobOptions(settings, true),
    edition: 2,
    laterEdition: settings.edition,
    laterOptions: writeJobOptions(settings, "later"),
    topicId,
    noticesFrom,
    snapshotsFrom,
    ...more,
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
