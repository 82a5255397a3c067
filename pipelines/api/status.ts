import { lastValueFrom } from "rxjs";
import type { JobStatus, MemberStatus } from "../../schemas/data/status.js";
import { windowEndingAt } from "../../schemas/data/window-bounds.js";
import { checkOptions, required } from "../../schemas/options/check.js";
import { STATUS_OPTIONS } from "../../schemas/options/commands.js";
import { optionsOfJob } from "../../schemas/options/job-settings.js";
import type { JobOptions } from "../../schemas/options/types.js";
import { endOfKey } from "../../schemas/wire/records.js";
import { type PartitionProgress, readProgress, topicGiven } from "../feed/progress.js";
import { Warner } from "../feed/warner.js";
import { warningsOf } from "../feed/warnings.js";
import { connect } from "../job/connect.js";
import { findJob } from "../job/find-job.js";
import { type Lifetime, withLifetime } from "../job/lifetime.js";
import { findRemade } from "../job/watch-job.js";
import { groupOf, type Stage, topicsOf } from "../topics/names.js";
import { Notices } from "../topics/notices.js";
import { readReconcilerCommit } from "../topics/stored-state.js";

export function status(options: JobOptions): Promise<JobStatus> {
  return lastValueFrom(withLifetime(options?.signal, async (lifetime) => [await look(options, lifetime)]));
}

async function look(options: JobOptions, lifetime: Lifetime): Promise<JobStatus> {
  const checked = checkOptions(STATUS_OPTIONS, options);
  const job = required("job", checked.job);
  const kafka = await connect(checked, lifetime, "command");
  const { stored, settings, clock } = await findJob(kafka, job, 0, lifetime.signal);
  const membersOf = async (role: Stage): Promise<MemberStatus[]> =>
    (await kafka.admin.members(groupOf(job, role))).map((member) => ({ role, ...member }));

  const reconciler = await readReconcilerCommit(kafka, job);
  const { source } = stored;
  const progress = await readProgress(kafka, job, stored);
  const ofRows =
    source && (await readProgress(kafka, job, { ...stored, source: undefined, stop: undefined }));
  const [deadLetters] = await kafka.admin.ranges(topicsOf(job).deadLetters);
  const notices = new Notices(kafka, topicsOf(job).notices, stored.noticesFrom ?? 0);
  await new Warner(kafka, notices, { name: job, settings }, lifetime.signal).refresh();
  const hasEnded = reconciler?.finishedUpTo === Infinity;
  const remade = hasEnded
    ? null
    : await findRemade(
        kafka,
        topicGiven(stored),
        (source ?? stored).topicId ?? (source ? null : notices.topicId),
      );
  if (remade !== null) notices.messages.set("stopped", remade);
  // Only the workers know how far the wall clock has moved a quiet partition of a user's topic.
  const closedInAll = Math.min(...(ofRows ?? progress).map(({ closedUpTo }) => closedUpTo));
  const closed = progress.map(({ closedUpTo }) => Math.max(closedUpTo, closedInAll));
  const [slowest, fastest] = [Math.min(...closed), Math.max(...closed)];
  const lastKey = reconciler?.lastWindow ?? "";
  return {
    job,
    topic: topicGiven(stored),
    clock,
    settings: optionsOfJob(stored),
    members: [
      ...(source ? await membersOf("ingester") : []),
      ...(await membersOf("worker")),
      ...(await membersOf("reconciler")),
    ],
    partitions: closed.map((closedUpTo, partition) => ({
      partition,
      lag: lagOf(progress[partition]),
      watermark: Number.isFinite(closedUpTo) ? closedUpTo : null,
      hasEnded: closedUpTo === Infinity,
    })),
    ...(ofRows && { rowsLag: ofRows.reduce((sum, partition) => sum + lagOf(partition), 0) }),
    holdingBack: [...closed.keys()].filter((partition) => closed[partition] === slowest && slowest < fastest),
    lastWindow: lastKey === "" ? null : (windowEndingAt(settings.window, endOfKey(lastKey)) ?? "all"),
    hasEnded,
    deadLetters: deadLetters.end - deadLetters.start,
    warnings: warningsOf(notices, { name: job, settings }),
  };
}

function lagOf({ start, end, position = start }: PartitionProgress): number {
  return Math.max(0, end - position);
}
