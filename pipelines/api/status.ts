import { lastValueFrom } from "rxjs";
import type { JobStatus, MemberStatus } from "../../schemas/data/status.js";
import { windowEndingAt } from "../../schemas/data/window.js";
import { checkOptions, required } from "../../schemas/options/check.js";
import { STATUS_OPTIONS } from "../../schemas/options/commands.js";
import { optionsOfJob } from "../../schemas/options/job-settings.js";
import type { JobOptions } from "../../schemas/options/types.js";
import { endOfKey } from "../../schemas/wire/records.js";
import { Warner } from "../feed/warner.js";
import { warningsOf } from "../feed/warnings.js";
import { connect } from "../job/connect.js";
import { findJob } from "../job/find-job.js";
import { type Lifetime, withLifetime } from "../job/lifetime.js";
import { findRemade } from "../job/watch-job.js";
import { groupOf, type Role, topicsOf } from "../topics/names.js";
import { Notices } from "../topics/notices.js";
import { readReconcilerCommit, readWorkerCommits } from "../topics/stored-state.js";

export function status(options: JobOptions): Promise<JobStatus> {
  return lastValueFrom(withLifetime(options?.signal, async (lifetime) => [await look(options, lifetime)]));
}

async function look(options: JobOptions, lifetime: Lifetime): Promise<JobStatus> {
  const checked = checkOptions(STATUS_OPTIONS, options);
  const job = required("job", checked.job);
  const kafka = await connect(checked, lifetime, "command");
  const { stored, settings, clock } = await findJob(kafka, job, 0, lifetime.signal);
  const membersOf = async (role: Role): Promise<MemberStatus[]> =>
    (await kafka.admin.members(groupOf(job, role))).map((member) => ({ role, ...member }));

  const reconciler = await readReconcilerCommit(kafka, job);
  const commits = await readWorkerCommits(kafka, job, stored.topic);
  const ranges = await kafka.admin.ranges(stored.topic);
  const [deadLetters] = await kafka.admin.ranges(topicsOf(job).deadLetters);
  const notices = new Notices(kafka, topicsOf(job).notices, stored.noticesFrom ?? 0);
  await new Warner(kafka, notices, { name: job, settings }, lifetime.signal).refresh();
  const hasEnded = reconciler?.finishedUpTo === Infinity;
  const remade = hasEnded ? null : await findRemade(kafka, stored.topic, stored.topicId ?? notices.topicId);
  if (remade !== null) notices.messages.set("stopped", remade);
  const closed = stored.startOffsets.map((_, partition) => commits[partition]?.closedUpTo ?? -Infinity);
  const [slowest, fastest] = [Math.min(...closed), Math.max(...closed)];
  const lastKey = reconciler?.lastWindow ?? "";
  return {
    job,
    topic: stored.topic,
    clock,
    settings: optionsOfJob(stored),
    members: [...(await membersOf("worker")), ...(await membersOf("reconciler"))],
    partitions: closed.map((closedUpTo, partition) => ({
      partition,
      lag: Math.max(
        0,
        (ranges[partition]?.end ?? 0) - (commits[partition]?.position ?? stored.startOffsets[partition]),
      ),
      watermark: Number.isFinite(closedUpTo) ? closedUpTo : null,
      hasEnded: closedUpTo === Infinity,
    })),
    holdingBack: [...closed.keys()].filter((partition) => closed[partition] === slowest && slowest < fastest),
    lastWindow: lastKey === "" ? null : (windowEndingAt(settings.window, endOfKey(lastKey)) ?? "all"),
    hasEnded,
    deadLetters: deadLetters.end - deadLetters.start,
    warnings: warningsOf(notices, { name: job, settings }),
  };
}
