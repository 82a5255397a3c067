import type { Job } from "../job/job.js";
import { repeat } from "../job/waiting.js";
import { readReplayMark } from "../topics/stored-state.js";
import type { PartitionSeen } from "./grace-clock.js";
import { progressWatch, topicGiven } from "./progress.js";

type Seen = Pick<PartitionSeen, "closedUpTo" | "latestTime" | "position">;

const LOOK_EVERY_MS = 1000;
const PATIENCE_MS = 10_000;
// A producer that sends watermarks may do so only now and then.
const WATERMARK_PATIENCE_MS = 120_000;

/** Says why no window comes, when that is not for the want of work: each worker has read what there was. */
export async function explainWaiting(job: Job, hasEnded: () => boolean, signal: AbortSignal): Promise<void> {
  const { ports, stored } = job;
  const look = progressWatch(job);
  let [horizon, since] = [Number.NaN, 0];
  let ends: number[] = [];
  let last: unknown;
  if (stored.stop !== undefined && (stored.stop.offsets !== undefined || job.settings.grace === null))
    return sayWhenItStops(job);
  return repeat(ports.clock, LOOK_EVERY_MS, signal, async () => {
    const commits = await look();
    const slowest = Math.min(...commits.map(({ closedUpTo }) => closedUpTo));
    const isCaughtUp = commits.every(({ position = -1 }, partition) => position >= ends[partition]);
    const hasRows = commits.some(({ start }, partition) => ends[partition] > start);
    ends = commits.map(({ end }) => end);
    const isAll = job.settings.window.kind === "all";
    const hasMoved = slowest !== horizon || !(hasRows || isAll);
    if (hasMoved) [horizon, since] = [slowest, ports.clock.now()];
    else if (
      !isCaughtUp ||
      slowest === Infinity ||
      (isAll && job.notices.messages.get("waiting") && commits === last)
    )
      return;
    last = commits;
    const waitedMs = ports.clock.now() - since;
    const said = hasMoved ? {} : isAll ? await untilTheEnd(job) : whyStuck(job, commits, slowest, waitedMs);
    say(job, hasEnded() ? {} : said);
  });
}

export function takeBackWaiting(job: Job): void {
  say(job, {});
}

function say({ notices }: Job, said: Said): void {
  for (const kind of ["stuck", "waiting"] as const) notices.say(kind, said[kind] ?? null);
}

type Said = { readonly stuck?: string; readonly waiting?: string };

function sayWhenItStops(job: Job): void {
  const time = job.stored.stop?.time ?? -Infinity;
  if (time < job.ports.clock.epochMs()) return;
  say(job, {
    waiting: `With --stop-at and no --grace, results come when the input ends, at ${new Date(time).toISOString()}.`,
  });
}

async function untilTheEnd({ ports, settings, stored: { topic, source } }: Job): Promise<Said> {
  if (settings.options.emitEvery !== undefined)
    return {
      waiting:
        "With --window all, the default, final results come only when the input ends: `subscribe --early` shows those so far.",
    };
  if (source !== undefined) {
    return {
      waiting: `With --window all, the default, results come only when the input ends, and topic "${source.topic}" never does. Start a job with --stop-at latest, with --emit-every, or with a window such as --window tumbling:1h.`,
    };
  }
  const mark = await readReplayMark(ports, topic);
  if (mark?.state === "running" && !mark.shared) return {};
  return {
    waiting: `With --window all, the default, results come only when the input ends, and topic "${topic}" has not ended. To get them sooner, start a job with --emit-every, or with a window, such as --window tumbling:1h --grace 1m.`,
  };
}

export function whyStuck(
  { settings: { window, grace }, stored, timing }: Pick<Job, "settings" | "stored" | "timing">,
  commits: readonly Seen[],
  slowest: number,
  waitedMs: number,
): Said {
  if (window.kind === "all" || waitedMs < PATIENCE_MS) return {};
  const topic = topicGiven(stored);
  const holding = [...commits.keys()].filter((partition) => commits[partition].closedUpTo === slowest);
  const isEverywhere = holding.length === commits.length;
  const where = isEverywhere ? "" : ` in partition${holding.length > 1 ? "s" : ""} ${holding.join(", ")}`;
  const latest = Math.max(...commits.map(({ latestTime }) => latestTime));
  if (grace === null) {
    const cure = "start a job with --grace, or send watermarks to every partition";
    if (slowest === -Infinity)
      return { stuck: `Topic "${topic}" has rows but no watermark${where}, so no window closes: ${cure}.` };
    const isOverdue =
      (latest >= slowest + 2 * window.step || !isEverywhere) && waitedMs >= WATERMARK_PATIENCE_MS;
    return isOverdue
      ? { stuck: `The watermarks of topic "${topic}" have stopped${where}, so no window closes: ${cure}.` }
      : {};
  }
  if (timing.idleTimeoutMs === Infinity && !isEverywhere) {
    return {
      stuck: `No window closes, as too few later rows have come${where}, and with --idle-timeout never only rows move time on: give it a duration${stored.source === undefined ? ", or send watermarks" : ""}.`,
    };
  }
  if (latest < slowest || (window.isDuration && timing.idleTimeoutMs < Infinity)) return {};
  return {
    waiting:
      "The next window closes when a run of later rows comes, or the input ends: the wall clock does not close it.",
  };
}
