import type { Commit } from "../../infra/ports.js";
import type { Finishing, Holding } from "../../operators/hold-windows.js";
import { type Stored, writeStored } from "../../schemas/wire/stored.js";
import type { RowsSeen } from "../feed/inspector.js";
import { openSnapshots, type Snapshots } from "../topics/snapshots.js";
import { workerCommitOf } from "../topics/stored-state.js";
import type { Job } from "./job.js";
import { readMergePoint, writeMergePoint } from "./merge-points.js";
import { orSavedCommit } from "./saved-commits.js";

export const NOTHING_FOUND = {
  late: 0,
  lateWindows: [],
  future: 0,
  untimed: 0,
  inSeconds: 0,
  inMicroseconds: 0,
  hasStrays: false,
};

/**
 * `unfinishedFrom` is the offset of the first request about a window that is not finished. The commit's version
 * is the job's edition, so that a release which does not know its rules stops rather than take it over.
 */
export function workerCommit(
  { settings }: Job,
  holding: Holding,
  readUpTo: number,
  seen: RowsSeen,
  unfinishedFrom: number,
  snapshots: Snapshots | null = null,
): Commit {
  const { resume, finishedUpTo, finishedOffset, closedUpTo } = holding;
  const metadata = writeStored(
    "workerCommit",
    {
      watermark: resume.watermark,
      finishedUpTo,
      requests: Math.min(finishedOffset, unfinishedFrom),
      position: readUpTo,
      closedUpTo,
      ...seen,
      recentThen: resume.recent as Stored<"workerCommit">["recentThen"],
      merged: resume.merged && writeMergePoint(resume.merged),
    },
    settings.edition,
  );
  return { offset: Math.max(resume.offset, snapshots?.savedUpTo ?? 0), metadata };
}

/** Where the last worker left a partition, or with no commit where the job begins. */
export async function findWorkerStart(
  job: Job,
  partition: number,
  given: Commit | null,
  signal: AbortSignal,
): Promise<{ start: Finishing; readUpTo: number; seen: RowsSeen; snapshots: Snapshots | null }> {
  const { name, ports, stored, topics } = job;
  const commit = await orSavedCommit(job, "worker", partition, given, signal);
  const left = workerCommitOf(name, commit);
  // Until its end, a job with snapshots goes through all its rows again: those that they hold, and then the rest.
  const goesBack = stored.snapshotsFrom !== undefined && left?.watermark !== Infinity;
  const snapshots = goesBack ? await openSnapshots(job, partition, signal) : null;
  const offset = commit === null || goesBack ? stored.startOffsets[partition] : commit.offset;
  const {
    watermark = -Infinity,
    finishedUpTo = -Infinity,
    latestTime = -Infinity,
    lastRow = -1,
  } = left ?? {};
  const readUpTo = Math.max(left?.position ?? offset, snapshots?.readFrom ?? 0);
  const finishedOffset =
    left !== null && commit === given
      ? left.requests
      : (await ports.admin.ranges(topics.requests))[partition].start;
  const merged = left?.merged && readMergePoint(left.merged);
  const findings = left?.findings ?? { upTo: left?.position ?? offset, ...NOTHING_FOUND };
  const saved = snapshots?.seen;
  return {
    start: { resume: { offset, watermark, recent: left?.recentThen, merged }, finishedUpTo, finishedOffset },
    readUpTo,
    seen:
      saved && saved.findings.upTo > findings.upTo
        ? saved
        : { latestTime, lastRow, recent: left?.recent ?? [], findings },
    snapshots,
  };
}
