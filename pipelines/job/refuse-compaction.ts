import type { Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";
import { uncheckable } from "./check-topics.js";

/** A basket's rows share a key, so compaction would keep one of them, and leave no sign of the others. */
export async function refuseCompaction({ admin, log }: Ports, topic: string): Promise<void> {
  const cleanup = await admin.cleanupOf(topic);
  if (cleanup === null) log.warn(uncheckable([topic]));
  if (!cleanup?.isCompacted) return;
  throw new BasketflowError(
    "STREAM_CONFLICT",
    `Topic "${topic}" is compacted, which keeps only one row of each basket: use a topic with cleanup.policy=delete.`,
  );
}
