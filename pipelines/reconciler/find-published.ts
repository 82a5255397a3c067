import { END_KEY, endOfKey, isWindowKey } from "../../schemas/wire/records.js";
import type { Stored } from "../../schemas/wire/stored.js";
import type { Job } from "../job/job.js";

type State = Stored<"reconcilerCommit">;

/**
 * How far the results go. They can be ahead of the commit, with the workers already gone, and Kafka forgets
 * the commits of a group that has been empty for a week.
 */
export async function findPublished(
  { kafka, topics }: Job,
  committed: State | null,
  signal: AbortSignal,
): Promise<State> {
  const [{ start, end }] = await kafka.admin.ranges(topics.results);
  const from = {
    topic: topics.results,
    partition: 0,
    offset: committed === null ? start : Math.max(start, end - 2),
  };
  let { finishedUpTo, lastWindow } = committed ?? { finishedUpTo: -Infinity, lastWindow: "" };
  for await (const records of kafka.reader.between(from, end, signal)) {
    for (const key of records.map((record) => String(record.key))) {
      if (key === END_KEY) finishedUpTo = Infinity;
      if (isWindowKey(key) && endOfKey(key) > endOfKey(lastWindow)) lastWindow = key;
    }
  }
  // The one window of `--window all` is finished only once the END record follows it.
  if (lastWindow === "all" && finishedUpTo < Infinity) return { finishedUpTo, lastWindow: "" };
  return { finishedUpTo: Math.max(finishedUpTo, endOfKey(lastWindow)), lastWindow };
}
