import { BasketflowError } from "../../schemas/errors.js";
import type { IngestJob } from "../job/job.js";

/** A worker's commit holds an offset and a time for each, and Kafka allows it 4 KiB. */
const MOST_SOURCES = 200;

export function assertFewEnough(topic: string, partitions: number): void {
  if (partitions <= MOST_SOURCES) return;
  throw new BasketflowError(
    "INPUT_LIMIT",
    `Topic "${topic}" has ${partitions} partitions, which is over the limit of ${MOST_SOURCES}: mine a copy of it that has fewer.`,
  );
}

/** How many partitions of the user's topic the job reads. One whose end is known takes no new ones. */
export async function countSources({ ports, source, stored }: IngestJob): Promise<number> {
  if (stored.stop?.offsets !== undefined) return stored.stop.offsets.length;
  const count = await ports.admin.partitionCount(source.topic);
  assertFewEnough(source.topic, count);
  return count;
}
