import { setTimeout } from "node:timers/promises";
import type { WallClock } from "./ports.js";

const BEAT_MS = 500;

/** Moves the end of a long pause to the nearest beat. Waking up is most of what a quiet job's chores cost. */
export function onTheBeat(ms: number): number {
  const now = performance.now();
  return ms < BEAT_MS ? ms : Math.ceil(BEAT_MS * Math.round((now + ms) / BEAT_MS) - now);
}

export const systemClock: WallClock = {
  now: () => performance.now(),
  epochMs: () => Date.now(),
  sleep: (ms, signal) => setTimeout(onTheBeat(ms), undefined, { signal }),
};
