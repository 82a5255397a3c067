import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Log } from "../../infra/monitoring/log.js";
import { BasketflowError } from "../../schemas/errors.js";
import { hasEnded, thisProcess } from "./holder.js";
import type { Claim, Mark, MarkLog } from "./mark-log.js";

/** A replay writes a mark at least this often, and is taken for dead after five times as long. */
export const BEAT_MS = 1000;
const LEASE_MS = 5 * BEAT_MS;
const LOOK_EVERY_MS = 100;

function byWhom(claim: Claim | undefined): string {
  return claim === undefined ? "" : ` (process ${claim.pid} on ${claim.host})`;
}

function refused({ topic, latest }: MarkLog): BasketflowError {
  return new BasketflowError(
    "STREAM_CONFLICT",
    `Another replay${byWhom(latest?.claim)} is writing to topic "${topic}": run this one when it has ended, or use another --topic.`,
  );
}

function replaced({ topic, latest }: MarkLog): BasketflowError {
  return new BasketflowError(
    "STREAM_CONFLICT",
    `Another replay${byWhom(latest?.claim)} took over topic "${topic}", so this one stopped: let that one end, and run this one again if its input is still missing.`,
  );
}

/** Returns when no replay is writing, and throws if one is. It goes by silence, as clocks may differ. */
export async function awaitTurn(marks: MarkLog, log: Log, signal: AbortSignal): Promise<void> {
  await marks.catchUp();
  const seen = marks.latest?.claim;
  if (!seen?.held || hasEnded(seen)) return;
  log.info(`Waiting up to ${LEASE_MS / 1000} seconds for a sign of the last replay${byWhom(seen)}.`);
  for (let waited = 0; waited < LEASE_MS; waited += LOOK_EVERY_MS) {
    await sleep(LOOK_EVERY_MS, null, { signal });
    await marks.catchUp();
    if (marks.latest?.claim !== seen) throw refused(marks);
  }
}

/** The right to write to a topic, which a replay claims with its first mark and keeps with each one after it. */
export class Lease {
  private readonly holder: Omit<Claim, "beat" | "held">;
  private beat: number = 0;
  private confirmedAt: number = -Infinity;
  /** The mark that was last written, while the lease is held. */
  private kept: Mark | null = null;

  /** The claim fails if anyone has written since `marks` was last read. */
  constructor(private readonly marks: MarkLog) {
    this.holder = { id: randomUUID(), ...thisProcess(), term: marks.end };
  }

  /** False after a silence, such as a freeze, in which another replay may have taken over. */
  get isFresh(): boolean {
    return performance.now() - this.confirmedAt < LEASE_MS / 2;
  }

  /** Once it resolves, any later replay goes on from this mark, so its watermark is safe to send at any time. */
  async write(mark: Mark, held: boolean): Promise<void> {
    const { marks } = this;
    const isClaim = this.beat === 0;
    if (!this.isFresh) {
      await marks.catchUp();
      if (isClaim && marks.end !== this.holder.term) throw refused(marks);
      if (!isClaim && marks.latest?.claim?.id !== this.holder.id) throw replaced(marks);
    }
    const sentAt = performance.now();
    this.kept = held && !isClaim ? mark : null;
    if (await marks.propose({ ...mark, claim: { ...this.holder, beat: this.beat++, held } })) {
      [this.confirmedAt, this.kept] = [sentAt, held ? mark : null];
      return;
    }
    this.kept = null;
    // Jobs read only the journal's last record, so the mark that counts is put there again.
    if (marks.latest?.claim?.beat) await marks.append(marks.latest);
    throw isClaim ? refused(marks) : replaced(marks);
  }

  /** Spares the next replay the wait, after one that failed or was interrupted. */
  async giveUp(): Promise<void> {
    if (this.kept === null || !this.isFresh) return;
    const mark = { ...this.kept, claim: { ...this.holder, beat: this.beat++, held: false } };
    await Promise.race([this.marks.append(mark), sleep(BEAT_MS, null, { ref: false })]);
  }
}
