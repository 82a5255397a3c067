import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Registry } from "../connection/addresses.js";
import type { Log } from "../monitoring/log.js";
import { type Client, openClient } from "./client.js";
import { detailOf, lastingFailure, Refusal, registryFailed } from "./failures.js";

export interface RegistryAccess {
  readonly registry: Registry;
  readonly log: Pick<Log, "warn">;
  /** How long an outage may last before it is a failure. */
  readonly patienceMs: number;
  readonly signal: AbortSignal;
}

const ATTEMPT_MS = 15_000;
const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1000;
const QUIET_OUTAGE_MS = 1000;
const WARNING_EVERY_MS = 60_000;

/** Every reader and writer of a run meets the same outage, and one warning does for them all. */
const warnedAt = new WeakMap<RegistryAccess, number>();

async function attempt<T>(
  { registry, signal }: RegistryAccess,
  ask: (client: Client) => Promise<T>,
  limitMs: number,
): Promise<T> {
  const stop = new AbortController();
  const client = await openClient(registry, stop.signal);
  signal.throwIfAborted();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, limitMs);
  signal.addEventListener("abort", abort);
  try {
    // The library never settles when an answer is cut off half way.
    return await Promise.race([
      ask(client),
      once(stop.signal, "abort").then(() => Promise.reject(stop.signal.reason)),
    ]);
  } catch (error) {
    signal.throwIfAborted();
    throw stop.signal.aborted ? new Error("no answer in time") : error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", abort);
  }
}

/** Runs `ask` until it succeeds or an outage has lasted too long. Every failure comes out explained. */
export async function askRegistry<T>(
  access: RegistryAccess,
  ask: (client: Client) => Promise<T>,
): Promise<T> {
  const { registry, log, patienceMs, signal } = access;
  const since = Date.now();
  const left = (): number => since + patienceMs - Date.now();
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
    signal.throwIfAborted();
    try {
      return await attempt(access, ask, Math.min(Math.max(left(), LONGEST_PAUSE_MS), ATTEMPT_MS));
    } catch (error) {
      signal.throwIfAborted();
      const lasting = lastingFailure(error, registry);
      if (lasting !== null) throw lasting;
      const outage = registryFailed(
        registry,
        `is not available (${detailOf(error, registry)}): check --registry and that it is running.`,
      );
      const waitMs = Math.max(pauseMs, error instanceof Refusal ? error.retryAfterMs : 0);
      if (waitMs >= left()) throw outage;
      const isWarningDue = Date.now() - (warnedAt.get(access) ?? 0) > WARNING_EVERY_MS;
      if (isWarningDue && Date.now() + waitMs - since > QUIET_OUTAGE_MS) {
        warnedAt.set(access, Date.now());
        log.warn(`${outage.message} Trying again for up to ${Math.ceil(patienceMs / 60_000)} minutes.`);
      }
      await sleep(waitMs, null, { signal }).catch(() => {});
    }
  }
}
