import type { Ports } from "../../infra/ports.js";
import type { Stored } from "../../schemas/wire/stored.js";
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
  const ranges = await ports.admin.ranges(topic);
  const stops = stored.stop?.offsets;
  const isFixed = stored.source === undefined || stops !== undefined;
  return Array.from({ length: isFixed ? startOffsets.length : ranges.length }, (_, partition) => ({
    start: startOffsets[partition] ?? 0,
    end: Math.min(ranges[partition]?.end ?? 0, stops?.[partition] ?? Infinity),
    closedUpTo: -Infinity,
    latestTime: -Infinity,
    ...commits[partition],
  }));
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
