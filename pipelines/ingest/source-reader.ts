import type { Fetched, LogRecord } from "../../infra/ports.js";
import type { RowEvent } from "../../operators/messages.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { IngestJob } from "../job/job.js";
import { Ending } from "../topics/ending.js";
import type { IngestPoint } from "./ingest-commit.js";
import type { IngestTally } from "./ingest-tally.js";
import { ItemList } from "./item-list.js";
import type { RecordReader } from "./record-reader.js";

const INGESTER = { role: "ingester" };

/** Turns one partition of a user's topic into rows, with a checkpoint after each fetch. */
export class SourceReader {
  private readonly items: ItemList = new ItemList();
  private readonly rows: RowBuilder = new RowBuilder(this.items);
  private readonly ending: Ending;
  private offset: number;
  /** The offset of the last checkpoint that got through. Rows after it are held, as being far ahead. */
  private passedUpTo: number;
  private lastRecordAt: number = 0;

  constructor(
    private readonly job: IngestJob,
    private readonly records: RecordReader,
    private readonly tally: IngestTally,
    private readonly partition: number,
    private readonly start: IngestPoint,
  ) {
    this.offset = this.passedUpTo = start.offset;
    this.ending = new Ending(job.stored.stop, partition);
  }

  /** Goes on only when `ready` resolves, which is told whether more is waiting. */
  async *read(ready: (isBehind: boolean) => Promise<void>, signal: AbortSignal): AsyncGenerator<RowEvent> {
    const { ending, job, partition } = this;
    const { clock } = job.ports;
    const labels = { partition };
    signal.addEventListener("abort", () => job.metrics.sourceLag.remove(labels));
    let hasEnded = this.start.watermark === Infinity || ending.isAt(this.offset);
    for await (const fetched of hasEnded ? [] : this.follow(signal)) {
      const wanted = ending.before(fetched.records);
      yield* await this.decode(wanted, fetched);
      const isCut = wanted.length < fetched.records.length;
      this.offset = this.tally.upTo = isCut ? fetched.records[wanted.length].offset : fetched.next;
      hasEnded =
        isCut ||
        ending.isAt(this.offset) ||
        (fetched.next >= fetched.end && ending.isOverAt(clock.epochMs()));
      job.metrics.sourceLag.set(labels, hasEnded ? 0 : Math.max(0, fetched.end - fetched.next));
      if (hasEnded) break;
      // In a silence nothing else will show what the held rows are.
      const isSilent =
        this.passedUpTo < this.offset && clock.now() - this.lastRecordAt >= job.timing.idleTimeoutMs;
      yield { kind: "watermark", time: -Infinity, offset: this.offset, isCheckpoint: !isSilent };
      await ready(fetched.next < fetched.end);
    }
    if (signal.aborted) return;
    yield { kind: "watermark", time: Infinity, offset: this.offset };
    await ready(false);
  }

  /** Takes what comes out of the chain. After a checkpoint no earlier item is needed. */
  readonly onPassed = (event: RowEvent): void => {
    if (event.kind === "watermark" && event.time === -Infinity) this.passedUpTo = event.offset;
  };

  /** Retention may overtake a job. It then goes on from the oldest record that is left, and says what it missed. */
  private async *follow(signal: AbortSignal): AsyncGenerator<Fetched> {
    const { partition, tally } = this;
    const { ports, source } = this.job;
    for (;;) {
      try {
        return yield* ports.reader.follow(
          { topic: source.topic, topicId: source.topicId, partition, offset: this.offset },
          signal,
        );
      } catch (error) {
        if (!(error instanceof BasketflowError && error.code === "RECORDS_LOST")) throw error;
        const { start } = (await ports.admin.ranges(source.topic))[partition];
        if (start <= this.offset) throw error;
        tally.count("lost", Math.max(0, Math.min(start, this.ending.offset) - this.offset));
        this.offset = start;
      }
    }
  }

  private async decode(wanted: readonly LogRecord[], { recordAt }: Fetched): Promise<RowEvent[]> {
    if (wanted.length === 0) return [];
    const { metrics, ports } = this.job;
    this.lastRecordAt = ports.clock.now();
    if (this.passedUpTo === this.offset) this.items.clear();
    await this.records.prepare(wanted);
    const before = this.items.size;
    for (const record of wanted) this.take(record);
    metrics.rows.inc(INGESTER, this.items.size - before);
    metrics.bytes.inc(
      INGESTER,
      wanted.reduce((bytes, { value }) => bytes + (value?.length ?? 0), 0),
    );
    metrics.stageSeconds.observe({ stage: "ingest" }, (ports.clock.now() - this.lastRecordAt) / 1000);
    return this.rows.take(recordAt);
  }

  private take(record: LogRecord): void {
    const { rows, items, tally } = this;
    const read = record.value === null ? null : this.records.read(record);
    if (read === null) tally.count("tombstones");
    if (typeof read === "string") tally.setAside(record, "undecodable", read);
    if (read === null || typeof read === "string") return;
    if (read.isRetraction) tally.count("retractions");
    if (read.picked === null) return;
    const { rows: picked, ids, labels, itemless } = read.picked;
    if (itemless > 0) tally.count("itemless", itemless);
    for (let row = 0, at = 0; row < picked.length; row++) {
      rows.enterBasket(picked[row].basket ?? `${this.partition}/${record.offset}`);
      for (; at < picked[row].end; at++) rows.addItem(items.add(ids[at], labels[at]));
      rows.endRow(read.times[row], record.offset, record.timestamp);
    }
  }
}
