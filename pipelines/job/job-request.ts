import type { Ports } from "../../infra/ports.js";
import type { Clock } from "../../schemas/data/input.js";
import { assertWindowFitsClock } from "../../schemas/data/window.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { JOB_OPTIONS, JobSettings } from "../../schemas/options/job-settings.js";
import type { Checked } from "../../schemas/options/option.js";
import { readReplayMark } from "../topics/stored-state.js";
import { assertSameEncoding } from "./find-job.js";

export interface JobRequest {
  readonly job: string;
  readonly topic: string;
  /** Those of the job's options that were given. With none, the stored ones are taken as they are. */
  readonly options: Checked<typeof JOB_OPTIONS>;
  readonly partitions?: number;
  readonly time?: Clock;
  readonly startAtOldest?: boolean;
  /** What the file of --labels holds. */
  readonly names?: ReadonlyMap<string, string>;
}

/** Holds the job against what a replay says of its topic. Returns the clock, or null before any replay. */
export async function checkStream(
  ports: Ports,
  { topic, time }: JobRequest,
  settings: JobSettings,
): Promise<Clock | null> {
  const mark = await readReplayMark(ports, topic);
  if (mark?.usesRegistry) assertSameEncoding(ports, true, `Topic "${topic}"`);
  // The other producers choose how a shared topic is timed.
  if (mark?.shared) return null;
  if (mark !== null && time !== undefined && time !== mark.clock) {
    throw new BasketflowError(
      "SETTINGS_DIFFER",
      `Topic "${topic}" is timed by ${mark.clock}, not ${time}: replay the input to another topic with --time ${time}.`,
    );
  }
  const clock = mark?.clock ?? time;
  if (clock !== undefined) assertWindowFitsClock(settings.window, clock);
  return mark?.clock ?? null;
}
