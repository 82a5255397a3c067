import type { Codec } from "../../infra/ports.js";
import type { Origins, RowBatch, RowEvent, Watermark } from "../../operators/messages.js";
import { keyOfRun } from "../../operators/state/basket-ids.js";
import { markerRecord, type RowRecord } from "../../schemas/wire/records.js";
import type { IngestJob } from "../job/job.js";
import { RowPacker } from "../topics/row-packer.js";
import { markTag, rowTag } from "../topics/source-tags.js";
import { countSources } from "./count-sources.js";
import type { IngestPoint } from "./ingest-commit.js";
import type { IngestTally } from "./ingest-tally.js";
import type { ItemList } from "./item-list.js";

/** Writes one ingester's rows to the partitions of their baskets, and its watermarks to every partition. */
export class RowSender {
  /** The last checkpoint before which everything is with the producer. */
  sent: IngestPoint;
  private readonly packer: RowPacker;
  private readonly events: RowEvent[] = [];
  /** The same, once `events` are sent. */
  private reached: IngestPoint;
  private lastRow: number;
  private marked: number;
  private due: Watermark | null = null;
  private sources: number = 0;
  private sending: Promise<void> = Promise.resolve();

  constructor(
    private readonly job: IngestJob,
    private readonly codec: Codec<RowRecord>,
    private readonly tally: IngestTally,
    private readonly partition: number,
    start: IngestPoint,
  ) {
    this.packer = new RowPacker(codec.header, job.partitions, "none");
    this.sent = this.reached = start;
    [this.lastRow, this.marked] = [start.lastRow, start.watermark];
  }

  readonly add = (event: RowEvent): void => {
    if (event.kind === "rows") this.lastRow = (event.origins as Origins).offsets.at(-1) as number;
    if (event.kind === "rows" || event.time > this.marked) this.events.push(event);
    if (event.kind === "rows") return;
    this.marked = Math.max(this.marked, event.time);
    // A checkpoint, or the end. The tally may be ahead of any other watermark.
    if (Number.isFinite(event.time)) return;
    const { offset, recent } = event as Watermark & Pick<IngestPoint, "recent">;
    this.reached = {
      offset,
      watermark: this.marked,
      recent,
      lastRow: this.lastRow,
      findings: { ...this.tally.findings },
    };
  };

  /** Hands what has come to the producer, once the last lot is written. */
  async send(): Promise<void> {
    const { job, packer, reached } = this;
    const events = this.events.splice(0);
    // Asked after the fetch, so that no watermark passes a partition that was there before its records.
    if (events.some(({ kind }) => kind === "watermark")) this.sources = await countSources(job);
    for (const event of events) {
      if (event.kind === "watermark") this.due = event;
      else this.packRows(event);
    }
    this.markBefore(reached.offset);
    const { requests } = await packer.take(job.ports.clock.epochMs());
    await this.sending;
    // Whoever has seen the last window must find all that there is to say of the records.
    if (reached.watermark === Infinity) this.tally.post(true);
    for (const request of requests) this.sending = job.ports.producer.sendPacked(job.stored.topic, request);
    this.sent = reached;
  }

  /** A watermark waits for the last row of its record: it tells workers to drop any later row from before it. */
  private markBefore(offset: number): void {
    const { due, partition, sources: partitions } = this;
    if (due === null || offset < due.offset) return;
    this.packer.addMarker(
      this.codec.encode(markerRecord(due.time)),
      markTag({ partition, offset: due.offset, partitions }),
    );
    this.due = null;
  }

  private packRows(batch: RowBatch): void {
    const { packer, partition } = this;
    const { starts, items } = batch;
    const [times, { offsets }, { encoded }] = [
      batch.times as Float64Array,
      batch.origins as Origins,
      batch.vocabulary as ItemList,
    ];
    for (let run = 0; run < offsets.length; run++) {
      this.markBefore(offsets[run]);
      packer.beginBasket(keyOfRun(batch, run), Number.isNaN(times[run]) ? null : times[run]);
      packer.addRow(encoded, items, starts[run], starts[run + 1], rowTag(partition, offsets[run]));
    }
  }
}
