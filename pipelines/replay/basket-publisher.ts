import { setTimeout as sleep } from "node:timers/promises";
import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { OutgoingRecord } from "../../infra/kafka/producer.js";
import type { BasketBatch } from "../../operators/messages.js";
import type { BasketEncoder, Chunk } from "./basket-encoder.js";
import type { Journal, Mark } from "./journal.js";
import { otherInput, type Stream } from "./open-stream.js";

export interface Publishing {
  readonly kafka: KafkaClients;
  readonly stream: Stream;
  readonly encoder: BasketEncoder;
  readonly journal: Journal;
  /** Rows a second. */
  readonly rate: number;
  readonly signal: AbortSignal;
  readonly onSent: (chunk: Chunk, records: readonly OutgoingRecord[]) => void;
}

const CHUNK_ROWS = 8000;
const PACED_CHUNKS_A_SECOND = 50;

export function rowsIn({ batch, from, to }: Chunk): number {
  return batch.starts[to] - batch.starts[from];
}

/** Sends baskets in chunks, at a set pace, after passing over those that an earlier try has published. */
export class BasketPublisher {
  private mark: Mark;
  private sending: Promise<void> = Promise.resolve();
  private dueAt: number = 0;
  /** Baskets timed before the watermark that an earlier replay left. */
  late: number = 0;

  constructor(private readonly publishing: Publishing) {
    this.mark = publishing.stream.start;
  }

  async publish(batch: BasketBatch): Promise<void> {
    for (let from = 0; from < batch.ids.length; ) {
      this.publishing.signal.throwIfAborted();
      const chunk = { batch, from, to: this.endOfChunk(batch, from) };
      await this.publishChunk(chunk);
      from = chunk.to;
    }
  }

  async finish(keepOpen: boolean): Promise<void> {
    const { journal, stream } = this.publishing;
    const { earlier } = stream;
    if (earlier !== null && this.mark.baskets < checkedAt(earlier) && earlier.digest !== this.mark.digest) {
      throw otherInput(stream.topic, earlier);
    }
    await this.sending;
    await journal.note(
      keepOpen ? { ...this.mark, state: "open" } : { ...this.mark, state: "ended", watermark: Infinity },
    );
  }

  /** The digest is noted or checked after the first basket, and after an earlier try's last, so chunks end there. */
  private endOfChunk({ starts, ids }: BasketBatch, from: number): number {
    const { stream, rate } = this.publishing;
    const untilCheck = (stream.earlier === null ? 1 : checkedAt(stream.earlier)) - this.mark.baskets;
    const rows = Math.min(CHUNK_ROWS, untilCheck > 0 ? Infinity : rate / PACED_CHUNKS_A_SECOND);
    const last = Math.min(ids.length, from + CHUNK_ROWS, untilCheck > 0 ? from + untilCheck : Infinity);
    let to = from + 1;
    while (to < last && starts[to] - starts[from] < rows) to++;
    return to;
  }

  private async publishChunk(chunk: Chunk): Promise<void> {
    const { kafka, stream, encoder, journal, onSent } = this.publishing;
    const { earlier } = stream;
    const before = this.mark;
    const records = await encoder.encode(chunk);
    const baskets = before.baskets + chunk.to - chunk.from;
    const watermark = Math.max(before.watermark, watermarkAfter(chunk, before));
    this.mark = { ...before, baskets, digest: encoder.digest, watermark };

    if (earlier !== null) {
      const isOther = baskets === checkedAt(earlier) && encoder.digest !== earlier.digest;
      if (isOther || (earlier.state === "ended" && baskets > earlier.baskets))
        throw otherInput(stream.topic, earlier);
      if (baskets <= earlier.baskets) return;
    } else {
      this.late += chunk.batch.times
        .subarray(chunk.from, chunk.to)
        .filter((time) => time < stream.start.watermark).length;
      // Before any row goes out, so that a job can tell what the stream is.
      if (before.baskets === 0) await journal.note({ ...before, digest: encoder.digest });
    }

    await this.pace(rowsIn(chunk));
    // One chunk is encoded while the one before is on its way.
    await this.sending;
    this.sending = kafka.producer.send(stream.topic, records);
    void journal.note(this.mark);
    onSent(chunk, records);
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
