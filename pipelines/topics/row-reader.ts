import type { Fetched, LogRecord } from "../../infra/ports.js";
import type { RowEvent } from "../../operators/messages.js";
import type { Job } from "../job/job.js";
import { Ending } from "./ending.js";
import { RowDecoder } from "./row-decoder.js";

const WORKER = { role: "worker" };

/** Reads one partition of a job's rows. */
export class RowReader {
  private readonly decoder: RowDecoder;
  private readonly ending: Ending;
  logEnd: number = 0;

  /** `offset` is that of the next record to read, and `readUpTo` the furthest that any worker has got. */
  constructor(
    private readonly job: Job,
    readonly partition: number,
    public offset: number,
    public readUpTo: number,
  ) {
    this.ending = new Ending(job.source === null ? job.stored.stop : undefined, partition);
    this.decoder = new RowDecoder(
      job.rowDecoder,
      job,
      (record, detail) => this.reject(record, detail),
      this.ending,
    );
  }

  /** Goes on only when `ready` resolves, with the offset before which no row is needed any more. */
  async *read(ready: () => Promise<number>, signal: AbortSignal): AsyncGenerator<RowEvent> {
    const { ports, stored, topicId } = this.job;
    const start = { topic: stored.topic, topicId, partition: this.partition, offset: this.offset };
    for await (const fetched of this.ending.isAt(this.offset) ? [] : ports.reader.follow(start, signal)) {
      const stoppedAt = fetched.batches.length === 0 ? null : yield* this.take(fetched);
      noteRows(this.job);
      const next = stoppedAt ?? fetched.next;
      [this.offset, this.readUpTo, this.logEnd] = [next, Math.max(this.readUpTo, next), fetched.end];
      if (stoppedAt !== null || this.ending.isAt(next)) break;
      this.decoder.vocabulary.forgetBefore(await ready());
    }
    if (!signal.aborted) yield { kind: "watermark", time: Infinity, offset: this.offset };
  }

  private async *take(fetched: Fetched): AsyncGenerator<RowEvent, number | null> {
    const { ports, memory, metrics } = this.job;
    memory?.needRoomToCopy();
    const started = ports.clock.now();
    const { events, items, bytes, stoppedAt } = await this.decoder.decode(fetched);
    metrics.rows.inc(WORKER, items);
    metrics.bytes.inc(WORKER, bytes);
    noteRows(this.job);
    yield* events;
    metrics.stageSeconds.observe({ stage: "group" }, (ports.clock.now() - started) / 1000);
    return stoppedAt;
  }

  private reject(record: LogRecord, detail: string): void {
    const { deadLetters, stored } = this.job;
    if (record.offset < this.readUpTo) return;
    deadLetters.send({ topic: stored.topic, partition: this.partition }, record, "undecodable", detail);
  }
}

/** Notes what a later process could not find out: the topic may be made anew, and the registry may forget. */
function noteRows({ notices, rowDecoder, stored, topicId }: Job): void {
  const schemaIds = rowDecoder.ownIds();
  const isTopicKnown = topicId === (stored.topicId ?? notices.topicId);
  if (!isTopicKnown || schemaIds.some((id) => !notices.schemaIds.has(id)))
    notices.post({ kind: "rows", topicId, schemaIds: [...new Set([...notices.schemaIds, ...schemaIds])] });
}
