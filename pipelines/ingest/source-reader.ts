import type { Fetched } from "../../infra/ports.js";
import type { RowEvent } from "../../operators/messages.js";
import { ByteList } from "../../schemas/data/byte-list.js";
import { isLoss } from "../../schemas/errors.js";
import type { IngestJob } from "../job/job.js";
import { Ending } from "../topics/ending.js";
import type { FetchRead } from "./fetch-reader.js";
import type { IngestPoint } from "./ingest-commit.js";
import type { IngestTally } from "./ingest-tally.js";
import { ItemList } from "./item-list.js";
import type { ReadFetch } from "./read-fetches.js";

const INGESTER = { role: "ingester" };

/** Turns one partition of a user's topic into rows, with a checkpoint after each fetch. */
export class SourceReader {
  private readonly items: ItemList = new ItemList();
  private readonly ending: Ending;
  private offset: number;
  /** The offset of the last checkpoint that got through. Rows after it are held, as being far ahead. */
  private passedUpTo: number;
  private lastRecordAt: number = 0;

  constructor(
    private readonly job: IngestJob,
    private readonly readFetch: ReadFetch,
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
      const stoppedAt = fetched.batches.length === 0 ? null : yield* this.take(fetched);
      this.offset = this.tally.upTo = stoppedAt ?? fetched.next;
      const isOver = fetched.next >= fetched.end && ending.isOverAt(clock.epochMs());
      hasEnded = stoppedAt !== null || ending.isAt(this.offset) || isOver;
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
        if (!isLoss(error)) throw error;
        const { start } = (await ports.admin.ranges(source.topic))[partition];
        if (start <= this.offset) throw error;
        tally.count("lost", Math.max(0, Math.min(start, this.ending.offset) - this.offset));
        this.offset = start;
      }
    }
  }

  /** Returns the offset at which the job stops, if it is among these. */
  private async *take(fetched: Fetched): AsyncGenerator<RowEvent, number | null> {
    const { items, job } = this;
    const { metrics, ports } = job;
    this.lastRecordAt = ports.clock.now();
    const read = await this.readFetch(this.partition, fetched);
    metrics.stageSeconds.observe({ stage: "ingest" }, (ports.clock.now() - this.lastRecordAt) / 1000);
    this.tallyUp(read, fetched);
    if (read.rows === null) return read.stoppedAt;
    if (this.passedUpTo === this.offset) items.encoded.size = 0;
    const { keys, offsets, timestamps, ...lists } = read.rows;
    const first = items.size;
    items.encoded.appendAll(read.items);
    yield {
      ...{ kind: "rows", ...lists, whole: false, vocabulary: items },
      items: first === 0 ? lists.items : lists.items.map((item) => first + item),
      keys: new ByteList().appendAll(keys),
      origins: { offsets, timestamps, recordAt: fetched.recordAt },
    };
    return read.stoppedAt;
  }

  private tallyUp({ items, bytes, faults, unused }: FetchRead, { recordAt }: Fetched): void {
    const { job, tally } = this;
    job.metrics.rows.inc(INGESTER, items.size);
    job.metrics.bytes.inc(INGESTER, bytes);
    for (const { offset, detail } of faults) tally.setAside(recordAt(offset), "undecodable", detail);
    for (const kind of ["tombstones", "retractions", "itemless"] as const) tally.count(kind, unused[kind]);
  }
}
