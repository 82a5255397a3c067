import type { WallClock } from "../../infra/ports.js";

const POLL_MS = 200;

/** Runs `step` and pauses, over and over, until `signal` aborts. */
export async function repeat(
  clock: WallClock,
  pauseMs: number | (() => number),
  signal: AbortSignal,
  step: () => Promise<void>,
): Promise<void> {
  while (!signal.aborted) {
    await step();
    await clock.sleep(typeof pauseMs === "number" ? pauseMs : pauseMs(), signal).catch(() => {});
  }
}

/** Looks again for a while, for the sake of commands that are started together. Null if it never turns up. */
export async function lookAgain<T>(
  clock: WallClock,
  look: () => Promise<T | null>,
  { patienceMs, signal, onWait }: { patienceMs: number; signal: AbortSignal; onWait?: () => void },
): Promise<T | null> {
  const deadline = clock.now() + patienceMs;
  let found = await look();
  if (found === null && patienceMs > 0) onWait?.();
  while (found === null && clock.now() < deadline) {
    await clock.sleep(POLL_MS, signal);
    found = await look();
  }
  return found;
}
