import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 200;

/** Runs `step` and pauses, over and over, until `signal` aborts. */
export async function repeat(pauseMs: number, signal: AbortSignal, step: () => Promise<void>): Promise<void> {
  while (!signal.aborted) {
    await step();
    await sleep(pauseMs, null, { signal }).catch(() => {});
  }
}

/** Looks again for a while, for the sake of commands that are started together. Null if it never turns up. */
export async function lookAgain<T>(
  look: () => Promise<T | null>,
  { patienceMs, signal, onWait }: { patienceMs: number; signal: AbortSignal; onWait: () => void },
): Promise<T | null> {
  const deadline = Date.now() + patienceMs;
  let found = await look();
  if (found === null && patienceMs > 0) onWait();
  while (found === null && Date.now() < deadline) {
    await sleep(POLL_MS, null, { signal });
    found = await look();
  }
  return found;
}
