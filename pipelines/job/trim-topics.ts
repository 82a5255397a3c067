import { messageOf } from "../../schemas/errors.js";
import { groupOf } from "../topics/names.js";
import { readWorkerCommits } from "../topics/stored-state.js";
import type { Job } from "./job.js";
import { repeat } from "./waiting.js";

/**
 * The inner topics never expire, or a long pause would lose work. Each turn deletes what was behind the commits
 * a turn before, so that a process that is only a little behind still finds its records.
 */
export function trimInnerTopics(job: Job, signal: AbortSignal): Promise<void> {
  const { ports, name, topics } = job;
  const { admin } = ports;
  let due: [topic: string, offsets: number[]][] = [];
  return repeat(ports.clock, job.timing.trimEveryMs, signal, async () => {
    try {
      for (const [topic, offsets] of due) await admin.purge(topic, offsets);
      const [reconciler] = await admin.commits(groupOf(name, "reconciler"), topics.candidates);
      const workers = await readWorkerCommits(ports, name, job.stored.topic);
      due = [
        [topics.candidates, [reconciler?.offset ?? 0]],
        [topics.requests, workers.map((commit) => commit?.requests ?? 0)],
        [topics.counts, (await admin.ranges(topics.counts)).map(({ end }) => end)],
      ];
    } catch (error) {
      if (!signal.aborted) ports.log.warn(`The job's inner topics could not be trimmed: ${messageOf(error)}`);
    }
  });
}
