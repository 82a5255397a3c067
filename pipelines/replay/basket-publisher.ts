import { setTimeout as sleep } from "node:timers/promises";
import type { BasketBatch } from "../../operators/messages.js";
import type { PackedRows } from "../topics/row-packer.js";
import type { BasketEncoder, Chunk } from "./basket-encoder.js";
import type { ContentDigest } from "./digests.js";
import type { Journal } from "./journal.js";
import type { Lookout } from "./lookout.js";
import type { Mark } from "./mark-log.js";
import { type Beginning, otherInput, type Stream } from "./open-stream.js";
import type { RowsTopic } from "./rows-topic.js";

export interface Publishing extends Beginning {
  readonly rows: RowsTopic;
  readonly lookout: Lookout;
  readonly content: ContentDigest;
  readonly stream: Stream;
  readonly encoder: BasketEncoder;
  readonly journal: Journal;
  /** Rows a second. */
  readonly rate: number;
  readonly signal: AbortSignal;
  readonly onSent: (chunk: Chunk, packed: PackedRows) => void;
}

const CHUNK_ROWS = 10_000;
/** With one always waiting, the broker works while the next is encoded. */
const CHUNKS_UNDER_WAY = 3;
const NOTE_EVERY_MS = 50;
const PACED_CHUNKS_A_SECOND = 50;

export function rowsIn({ batch, from, to }: Chunk): number {
  return batch.starts[to] - batch.starts[from];
}

/** Sends baskets in chunks, at a set pace, after passing over those that an earlier try has published. */
export class BasketPublisher {
  private mark: Mark;
  /** The last chunks that were handed to the producer. */
  private readonly sending: Promise<void>[] = [];
  private noteAt: number = 0;
  private dueAt: number = 0;
  /** Baskets timed before the watermark that an earlier replay left. */
  late: number = 0;

  constructor(private readonly publishing: Publishing) {
    this.mark = publishing.start;
  }

  /** Takes baskets whose positions count from the start of the input. */
  async publish(read: BasketBatch): Promise<void> {
    const { clock, firstPosition } = this.mark;
    const times = clock === "position" ? read.times.map((at) => firstPosition + at) : read.times;
    const batch = await this.publishing.encoder.name({ ...read, times });
    for (let from = 0; from < batch.ids.length; ) {
      this.publishing.signal.throwIfAborted();
      const chunk = { batch, from, to: this.endOfChunk(batch, from) };
      await this.publishChunk(chunk);
      from = chunk.to;
    }
  }

  async finish(): Promise<void> {
    const { journal, stream, earlier, rows, lookout } = this.publishing;
    const { mark } = this;
    if (earlier !== null && mark.baskets < checkedAt(earlier) && earlier.digest !== mark.digest)
      await this.refuse(earlier);
    await rows.flush();
    await lookout.look();
    const ends = !stream.keepOpen && (!rows.isShared || stream.end);
    const state = ends || earlier?.state === "ended" ? "ended" : "open";
    if (ends) await journal.finish({ ...mark, state, watermark: Infinity }, Infinity);
    else await journal.finish({ ...mark, state }, rows.isShared ? -Infinity : mark.watermark);
  }

  private async refuse(earlier: Mark): Promise<never> {
    const { journal, stream } = this.publishing;
    // The input was taken for a rerun by its first basket. With that forgotten, the next --append goes on.
    if (stream.append) await journal.note({ ...earlier, opening: undefined });
    throw otherInput(stream, earlier);
  }

  /** The digest is noted or checked after the first basket, and after an earlier try's last, so chunks end there. */
  private endOfChunk({ starts, ids }: BasketBatch, from: number): number {
    const { earlier, rate } = this.publishing;
    const untilCheck = (earlier === null ? 1 : checkedAt(earlier)) - this.mark.baskets;
    const rows = Math.min(CHUNK_ROWS, untilCheck > 0 ? Infinity : rate / PACED_CHUNKS_A_SECOND);
    const last = Math.min(ids.length, from + CHUNK_ROWS, untilCheck > 0 ? from + untilCheck : Infinity);
    let to = from + 1;
    while (to < last && starts[to] - starts[from] < rows) to++;
    return to;
  }

  private async publishChunk(chunk: Chunk): Promise<void> {
    const { start, earlier, encoder, content, journal, rows, lookout, onSent } = this.publishing;
    const before = this.mark;
    const packed = await encoder.encode(chunk);
    const baskets = before.baskets + chunk.to - chunk.from;
    this.mark = { ...before, baskets, digest: encoder.digest, content: content.text };

    if (earlier !== null) {
      const isOther = baskets === checkedAt(earlier) && encoder.digest !== earlier.digest;
      if (isOther || (earlier.state === "ended" && baskets > earlier.baskets)) await this.refuse(earlier);
      if (baskets <= earlier.baskets) return;
    } else {
      for (let at = chunk.from; at < chunk.to && chunk.batch.times[at] < start.watermark; at++) this.late++;
      // Before any row goes out, so that a job can tell what the stream is.
      if (before.baskets === 0) await journal.note({ ...before, digest: encoder.digest });
    }

    await this.pace(rowsIn(chunk));
    if (this.sending.length === CHUNKS_UNDER_WAY) await this.sending.shift();
    await lookout.lookIfDue();
    await journal.assertHeld();
    this.sending.push(rows.send(packed));
    const watermark = rows.isShared ? -Infinity : Math.max(before.watermark, watermarkAfter(chunk, before));
    this.mark = { ...this.mark, watermark: Math.max(before.watermark, watermark) };
    // A mark and its watermark cost three round trips, so in a rush they come only now and then.
    const isRush = chunk.to < chunk.batch.ids.length && this.publishing.rate === Infinity;
    if (!isRush || performance.now() >= this.noteAt) {
      void journal.note(this.mark, watermark);
      this.noteAt = performance.now() + NOTE_EVERY_MS;
    }
    onSent(chunk, packed);
  }

  private async pace(rows: number): Promise<void> {
    const { rate, signal } = this.publishing;
    if (rate === Infinity) return;
    // Time lost to a slow input or an outage is not made up for in a burst.
    this.dueAt = Math.max(this.dueAt, performance.now() - 100) + (1000 * rows) / rate;
    await sleep(Math.max(0, this.dueAt - performance.now()), null, { signal });
  }
}

/** How many baskets a mark's digest covers. */
function checkedAt({ baskets }: Mark): number {
  return Math.max(baskets, 1);
}

/** Baskets come in order of time, so none that is still to come is earlier than this. */
function watermarkAfter({ batch: { times }, to }: Chunk, { clock }: Mark): number {
  if (clock === "position") return times[to - 1] + 1;
  const known = [times[to], times[to - 1]].find(Number.isFinite);
  return Math.floor(known ?? times.findLast(Number.isFinite) ?? -Infinity);
}
