import type { Ports } from "../../infra/ports.js";
import type { JobTopics } from "../topics/names.js";

/** Creates those of a job's own topics that are missing. `partitions` is that of its rows. */
export async function createJobTopics(ports: Ports, topics: JobTopics, partitions: number): Promise<void> {
  await ports.admin.ensure([
    { topic: topics.candidates, partitions: 1 },
    { topic: topics.requests, partitions },
    { topic: topics.counts, partitions: 1 },
    { topic: topics.results, partitions: 1, compacted: true },
    { topic: topics.deadLetters, partitions: 1, compacted: true },
    { topic: topics.settings, partitions: 1 },
  ]);
}
