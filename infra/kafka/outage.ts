import { setTimeout as sleep } from "node:timers/promises";
import { explainKafkaError } from "./explanations.js";
import { isFinal } from "./faults.js";
import type { KafkaAccess } from "./session.js";

const FIRST_PAUSE_MS = 25;
const LONGEST_PAUSE_MS = 1000;

/** A spell of failures. It counts against the run's readiness until `end` is called. */
export class Outage {
  private since: number | null = null;
  private pauseMs: number = FIRST_PAUSE_MS;

  constructor(private readonly access: KafkaAccess) {}

  /** Pauses before another try, or throws the explanation if there should be none. */
  async endure(error: unknown, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { connection, reachability, patienceMs } = this.access;
    this.since ??= Date.now();
    const explained = explainKafkaError(error, connection);
    if (isFinal(error) || Date.now() - this.since > patienceMs) throw explained;
    const warning = `${explained.message} Trying again for up to ${Math.round(patienceMs / 60_000)} minutes.`;
    reachability.noteOutage(this, warning);
    await sleep(this.pauseMs, null, { signal });
    this.pauseMs = Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
  }

  end(): void {
    this.access.reachability.endOutage(this);
    this.since = null;
    this.pauseMs = FIRST_PAUSE_MS;
  }
}
