import type { Metrics } from "../../infra/monitoring/metrics.js";
import type { BasketBatch } from "../../operators/messages.js";
import type { Source } from "../../schemas/data/input.js";
import type { ReplayOptions } from "../../schemas/options/types.js";
import type { PackedRows } from "../topics/row-packer.js";
import type { Chunk } from "./basket-encoder.js";
import { rowsIn } from "./basket-publisher.js";

const REPLAY = { role: "replay" };

/** Counts what a replay reads and sends, for its metrics, its progress and its result. */
export class ReplayTally {
  readonly sent = { baskets: 0, rows: 0, records: 0 };
  basketsRead: number = 0;
  untimed: number = 0;
  /** The shares of the input that had been read before and after the batch that is going out. */
  private span: [number, number | null] = [0, 0];

  constructor(
    private readonly source: Source,
    private readonly metrics: Metrics,
    private readonly onPublished: ReplayOptions["onPublished"],
  ) {}

  onRead({ times }: BasketBatch): void {
    this.basketsRead += times.length;
    // Those with no time come last.
    if (times.includes(Infinity)) this.untimed += times.length - times.indexOf(Infinity);
    this.span = [this.span[1] ?? 0, this.source.summary().progress];
  }

  readonly onSent = (chunk: Chunk, { records, valueBytes }: PackedRows): void => {
    const { metrics, sent } = this;
    const [baskets, rows] = [chunk.to - chunk.from, rowsIn(chunk)];
    sent.baskets += baskets;
    sent.rows += rows;
    sent.records += records.reduce((sum, count) => sum + count, 0);
    metrics.baskets.inc(REPLAY, baskets);
    metrics.rows.inc(REPLAY, rows);
    metrics.bytes.inc(REPLAY, valueBytes);
    const [before, after] = this.span;
    const ofBatch = chunk.to / chunk.batch.ids.length;
    this.onPublished?.(sent.rows, after === null ? null : before + ofBatch * (after - before));
  };
}
