import { setTimeout } from "node:timers/promises";
import type { WallClock } from "./ports.js";

export const systemClock: WallClock = {
  now: () => performance.now(),
  epochMs: () => Date.now(),
  sleep: (ms, signal) => setTimeout(ms, undefined, { signal }),
};
