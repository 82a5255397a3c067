import type { Commit } from "../../infra/ports.js";
import { type Stored, writeStored } from "../../schemas/wire/stored.js";
import type { IngestJob } from "../job/job.js";
import { orSavedCommit } from "../job/saved-commits.js";
import { ingestCommitOf } from "../topics/stored-state.js";

/** An offset of a user's topic before which every row has been sent, and all that is needed to go on from it. */
export interface IngestPoint extends Stored<"ingestCommit"> {
  readonly offset: number;
}

const NOTHING_FOUND = { undecodable: 0, itemless: 0, tombstones: 0, retractions: 0, future: 0, lost: 0 };

export function ingestCommit({ offset, ...state }: IngestPoint): Commit {
  return { offset, metadata: writeStored("ingestCommit", state) };
}

/** Where the last ingester left a partition, or where the job begins. One that is newer than the job begins at 0. */
export async function findIngestStart(
  job: IngestJob,
  partition: number,
  given: Commit | null,
  signal: AbortSignal,
): Promise<IngestPoint> {
  const commit = await orSavedCommit(job, "ingester", partition, given, signal);
  const offset = commit?.offset ?? job.source.startOffsets[partition] ?? 0;
  return {
    watermark: -Infinity,
    lastRow: -1,
    findings: NOTHING_FOUND,
    ...ingestCommitOf(job.name, commit),
    offset,
  };
}
