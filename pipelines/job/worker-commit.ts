import type { Commit } from "../../infra/ports.js";
import type { Finishing, Holding } from "../../operators/hold-windows.js";
import { writeStored } from "../../schemas/wire/stored.js";
import type { RowsSeen } from "../topics/row-reader.js";
import { workerCommitOf } from "../topics/stored-state.js";
import type { Job } from "./job.js";

/** `unfinishedFrom` is the offset of the first request about a window that is not finished. */
export function workerCommit(holding: Holding, seen: RowsSeen, unfinishedFrom: number): Commit {
  const { resume, finishedUpTo, finishedOffset, closedUpTo } = holding;
  const metadata = writeStored("workerCommit", {
    watermark: resume.watermark,
    finishedUpTo,
    requests: Math.min(finishedOffset, unfinishedFrom),
    position: seen.readUpTo,
    closedUpTo,
    latestTime: seen.latestTime,
    lastRow: seen.lastRow,
  });
  return { offset: resume.offset, metadata };
}

/** Where the last worker left a partition, or with no commit where the job begins. */
export async function findWorkerStart(
  { name, ports, stored, topics }: Job,
  partition: number,
  commit: Commit | null,
): Promise<{ start: Finishing; seen: RowsSeen }> {
  const left = workerCommitOf(name, commit);
  const offset = commit?.offset ?? stored.startOffsets[partition];
  const {
    watermark = -Infinity,
    finishedUpTo = -Infinity,
    latestTime = -Infinity,
    lastRow = -1,
  } = left ?? {};
  const finishedOffset = left?.requests ?? (await ports.admin.ranges(topics.requests))[partition].start;
  return {
    start: { resume: { offset, watermark }, finishedUpTo, finishedOffset },
    seen: { readUpTo: left?.position ?? offset, latestTime, lastRow },
  };
}
