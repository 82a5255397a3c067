import type { Gone } from "../../operators/protocol.js";
import { END_KEY, endOfKey, isWindowKey } from "../../schemas/wire/records.js";
import type { Stored } from "../../schemas/wire/stored.js";
import type { Job } from "../job/job.js";
import { readWorkerCommits } from "./stored-state.js";

const LOOK_EVERY_MS = 2000;

type State = Stored<"reconcilerCommit">;

/**
 * How far the results go. They can be ahead of the commit, with the workers already gone, and Kafka forgets
 * the commits of a group that has been empty for a week.
 */
export async function findPublished(
  { ports, topics }: Job,
  committed: State | null,
  signal: AbortSignal,
): Promise<State> {
  const [{ start, end }] = await ports.admin.ranges(topics.results);
  const from = {
    topic: topics.results,
    partition: 0,
    offset: committed === null ? start : Math.max(start, end - 2),
  };
  let { finishedUpTo, lastWindow } = committed ?? { finishedUpTo: -Infinity, lastWindow: "" };
  for await (const records of ports.reader.between(from, end, signal)) {
    for (const key of records.map((record) => String(record.key))) {
      if (key === END_KEY) finishedUpTo = Infinity;
      if (isWindowKey(key) && endOfKey(key) > endOfKey(lastWindow)) lastWindow = key;
    }
  }
  // The one window of `--window all` is finished only once the END record follows it.
  if (lastWindow === "all" && finishedUpTo < Infinity) return { finishedUpTo, lastWindow: "" };
  return { finishedUpTo: Math.max(finishedUpTo, endOfKey(lastWindow)), lastWindow };
}

/**
 * What the workers' commits say is published. A reconciler that was replaced may have got further than the last
 * results show, and a worker that has ended, or restarted past the request, never says so itself.
 */
export async function* freedWindows(
  { ports, name, stored }: Job,
  isAsking: () => boolean,
  signal: AbortSignal,
): AsyncGenerator<Gone> {
  for (;;) {
    await ports.clock.sleep(LOOK_EVERY_MS, signal);
    if (!isAsking()) continue;
    const commits = await readWorkerCommits(ports, name, stored.topic);
    const upTo = Math.max(...commits.map((commit) => commit?.finishedUpTo ?? -Infinity));
    yield { kind: "gone", partition: 0, upTo, id: "" };
  }
}
