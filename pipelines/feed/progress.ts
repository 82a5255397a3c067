import type { Ports } from "../../infra/ports.js";
import type { Stored } from "../../schemas/wire/stored.js";
import type { Job } from "../job/job.js";
import { groupOf } from "../topics/names.js";
import { ingestCommitOf, readWorkerCommits } from "../topics/stored-state.js";
import type { PartitionSeen } from "./grace-clock.js";

export interface PartitionProgress extends PartitionSeen {
  /** The offset at which the job began. */
  readonly start: number;
}

/** The topic that the user gave. */
export function topicGiven({ topic, source }: Stored<"jobSettings">): string {
  return source?.topic ?? topic;
}

/** How far each partition of that topic has been read: by its worker, or by its ingester where there is one. */
export async function readProgress(
  ports: Ports,
  job: string,
  stored: Stored<"jobSettings">,
): Promise<PartitionProgress[]> {
  const { topic, startOffsets } = stored.source ?? stored;
  const commits =
    stored.source === undefined
      ? await readWorkerCommits(ports, job, topic)
      : await ofIngesters(ports, job, topic);
  const ends = await ports.admin.ends(topic);
  const stops = stored.stop?.offsets;
  const isFixed = stored.source === undefined || stops !== undefined;
  return Array.from({ length: isFixed ? startOffsets.length : ends.length }, (_, partition) => ({
    start: startOffsets[partition] ?? 0,
    end: Math.min(ends[partition] ?? 0, stops?.[partition] ?? Infinity),
    closedUpTo: -Infinity,
    latestTime: -Infinity,
    ...commits[partition],
  }));
}

/** `readProgress`, for those who keep looking. Once all has been read, nothing changes until the topic grows. */
export function progressWatch({ ports, name, stored }: Job): () => Promise<PartitionProgress[]> {
  let last: PartitionProgress[] = [];
  return async () => {
    const isAllRead = last.length > 0 && last.every(({ end, position = -1 }) => position >= end);
    const ends = isAllRead ? await ports.admin.ends(topicGiven(stored)) : [];
    if (!isAllRead || String(ends) !== String(last.map(({ end }) => end)))
      last = await readProgress(ports, name, stored);
    return last;
  };
}

async function ofIngesters(
  { admin }: Ports,
  job: string,
  topic: string,
): Promise<(Omit<PartitionSeen, "end"> | null)[]> {
  return (await admin.commits(groupOf(job, "ingester"), topic)).map((commit) => {
    const left = ingestCommitOf(job, commit);
    if (left === null) return null;
    const { watermark: closedUpTo, lastRow, recent } = left;
    return {
      position: commit?.offset,
      closedUpTo,
      lastRow,
      latestTime: recent?.highest ?? -Infinity,
      recent: recent?.times,
    };
  });
}
