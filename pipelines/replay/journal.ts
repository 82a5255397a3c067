import { BEAT_MS, type Lease } from "./lease.js";
import type { Mark } from "./mark-log.js";
import type { RowsTopic } from "./rows-topic.js";

interface Entry {
  readonly mark: Mark;
  /** The watermark to send after it. */
  readonly watermark: number;
}

/**
 * Notes how far a replay has got, and then sends the watermark that this allows. In that order, a replay that
 * is run again skips every basket that a watermark has passed, so that none of its rows is late.
 */
export class Journal {
  private newest: Entry | null = null;
  private isQueued: boolean = false;
  private isLast: boolean = false;
  private writing: Promise<void> = Promise.resolve();
  private failure: { readonly error: unknown } | null = null;
  private readonly heartbeat: NodeJS.Timeout = setInterval(() => this.repeat(), BEAT_MS).unref();

  constructor(
    private readonly lease: Lease,
    private readonly rows: RowsTopic,
  ) {}

  /** Call it once the mark's baskets are with the producer. Marks that come faster than they are written merge. */
  note(mark: Mark, watermark: number = -Infinity): Promise<void> {
    this.newest = { mark, watermark };
    if (!this.isQueued) this.writing = this.writing.then(() => this.writeNewest());
    this.isQueued = true;
    this.writing.catch((error) => {
      this.failure = { error };
    });
    return this.writing;
  }

  /** Notes the last mark, which frees the topic. */
  finish(mark: Mark, watermark: number): Promise<void> {
    clearInterval(this.heartbeat);
    this.isLast = true;
    return this.note(mark, watermark);
  }

  /** Throws if another replay has taken over. It waits only where one could have. */
  async assertHeld(): Promise<void> {
    if (this.failure !== null) throw this.failure.error;
    if (this.lease.isFresh) return;
    this.repeat();
    await this.writing;
  }

  /** Resolves when all that was noted is written, with its watermarks. */
  settled(): Promise<void> {
    return this.writing;
  }

  close(): Promise<void> {
    clearInterval(this.heartbeat);
    return this.lease.giveUp();
  }

  private repeat(): void {
    if (this.newest !== null) void this.note(this.newest.mark, this.newest.watermark);
  }

  private async writeNewest(): Promise<void> {
    const { mark, watermark } = this.newest as Entry;
    const held = !this.isLast;
    this.isQueued = false;
    await this.rows.flush();
    await this.lease.write({ ...mark, ...this.rows.findings }, held);
    await this.rows.sendWatermark(watermark);
  }
}
