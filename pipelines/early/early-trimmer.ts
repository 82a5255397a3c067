import { messageOf } from "../../schemas/errors.js";
import type { Job } from "../job/job.js";

const EVERY_MS = 5000;

/** Keeps the three topics of early results to their last few seconds. The last round's results always stay. */
export class EarlyTrimmer {
  private readonly topics: readonly string[];
  private due: number[][] | null = null;
  private nextAt: number = -Infinity;
  private said: string = "";

  constructor(
    private readonly job: Job,
    private readonly signal: AbortSignal,
  ) {
    this.topics = [job.topics.early, job.topics.earlyRequests, job.topics.earlyCounts];
  }

  /** Ask before a round's results are written, and give the answer to `upTo` afterwards. */
  ends(): Promise<number[][]> {
    return Promise.all(this.topics.map((topic) => this.job.ports.admin.ends(topic)));
  }

  upTo(ends: number[][]): void {
    this.due = ends;
  }

  /** A refusal stops nothing, and is said once. */
  async ifDue(): Promise<void> {
    const { due, job, topics } = this;
    const { admin, clock, log } = job.ports;
    if (due === null || clock.now() < this.nextAt) return;
    [this.due, this.nextAt] = [null, clock.now() + EVERY_MS];
    await Promise.all(topics.map((topic, at) => admin.purge(topic, due[at]))).catch((error) => {
      const message = `The topics of early results could not be trimmed: ${messageOf(error)}`;
      if (!this.signal.aborted && message !== this.said) log.warn(message);
      this.said = message;
    });
  }
}
