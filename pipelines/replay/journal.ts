import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import type { Codec } from "../../infra/registry/codec.js";
import { markerRecord, type RowRecord } from "../../schemas/wire/records.js";
import { type Stored, writeStored } from "../../schemas/wire/stored.js";
import { journalOf } from "../topics/names.js";

export type Mark = Stored<"replayMark">;

/**
 * Notes how far a replay has got, and then sends the watermark that this allows. In that order, a replay that
 * is run again skips every basket that a watermark has passed, so that none of its rows is late.
 */
export class Journal {
  private newest: Mark | null = null;
  private writing: Promise<void> = Promise.resolve();
  private watermark: number = -Infinity;

  constructor(
    private readonly kafka: KafkaClients,
    private readonly topic: string,
    private readonly partitions: number,
    private readonly codec: Codec<RowRecord>,
  ) {}

  /** Call it once the mark's baskets are with the producer. Marks that come faster than they are written merge. */
  note(mark: Mark): Promise<void> {
    const isQueued = this.newest !== null;
    this.newest = mark;
    if (!isQueued) this.writing = this.writing.then(() => this.writeNewest());
    this.writing.catch(() => {});
    return this.writing;
  }

  async sendWatermark(watermark: number): Promise<void> {
    if (watermark <= this.watermark) return;
    this.watermark = watermark;
    const value = this.codec.encode(markerRecord(watermark));
    const markers = Array.from({ length: this.partitions }, (_, partition) => ({
      partition,
      key: null,
      value,
    }));
    await this.kafka.producer.send(this.topic, markers);
  }

  private async writeNewest(): Promise<void> {
    const { producer } = this.kafka;
    const mark = this.newest as Mark;
    this.newest = null;
    await producer.flush();
    await producer.send(journalOf(this.topic), [
      { partition: 0, key: "latest", value: writeStored("replayMark", mark) },
    ]);
    await this.sendWatermark(mark.watermark);
  }
}
