import type { Journal } from "./journal.js";
import type { RowsTopic } from "./rows-topic.js";

/** A look holds the rows up, so the pause after one is this many times as long as it took. */
const PAUSE_FACTOR = 50;
const LONGEST_PAUSE_MS = 2000;

/** Looks out for other producers while a replay runs. */
export class Lookout {
  private dueAt: number = 0;

  constructor(
    private readonly rows: RowsTopic,
    private readonly journal: Journal,
    private readonly onShared: () => void,
  ) {}

  async lookIfDue(): Promise<void> {
    if (performance.now() >= this.dueAt) await this.look();
  }

  /** Send no rows until it has resolved. */
  async look(): Promise<void> {
    if (this.rows.isShared) return;
    await this.rows.flush();
    const began = performance.now();
    await this.journal.settled();
    await this.rows.searchNew();
    if (this.rows.isShared) this.onShared();
    const now = performance.now();
    this.dueAt = now + Math.min(PAUSE_FACTOR * (now - began), LONGEST_PAUSE_MS);
  }
}
