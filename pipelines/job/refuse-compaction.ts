import type { Ports } from "../../infra/ports.js";
import { BasketflowError } from "../../schemas/errors.js";

/** A basket's rows share a key, so compaction would keep one of them, and leave no sign of the others. */
export async function refuseCompaction({ admin }: Ports, topic: string): Promise<void> {
  if (!(await admin.isCompacted(topic))) return;
  throw new BasketflowError(
    "STREAM_CONFLICT",
    `Topic "${topic}" is compacted, which keeps only one row of each basket: use a topic with cleanup.policy=delete.`,
  );
}
