import type { LogRecord } from "../../infra/ports.js";
import type { RowEvent } from "../../operators/messages.js";
import type { Job } from "../job/job.js";
import { RowDecoder } from "./row-decoder.js";

const WORKER = { role: "worker" };

/** Reads one partition of a job's rows. */
export class RowReader {
  private readonly decoder: RowDecoder;
  logEnd: number = 0;

  /** `offset` is that of the next record to read, and `readUpTo` the furthest that any worker has got. */
  constructor(
    private readonly job: Job,
    readonly partition: number,
    public offset: number,
    public readUpTo: number,
  ) {
    this.decoder = new RowDecoder(job.rowDecoder, job, (record, detail) => this.reject(record, detail));
  }

  /** Goes on only when `ready` resolves, with the offset before which no row is needed any more. */
  async *read(ready: () => Promise<number>, signal: AbortSignal): AsyncGenerator<RowEvent> {
    const { ports, memory, metrics, stored, topicId } = this.job;
    const start = { topic: stored.topic, topicId, partition: this.partition, offset: this.offset };
    for await (const fetched of ports.reader.follow(start, signal)) {
      const { batches, next, end } = fetched;
      noteRows(this.job);
      if (batches.length > 0) {
        memory?.needRoomToCopy();
        const started = ports.clock.now();
        const { events, items, bytes } = await this.decoder.decode(fetched);
        metrics.rows.inc(WORKER, items);
        metrics.bytes.inc(WORKER, bytes);
        noteRows(this.job);
        yield* events;
        metrics.stageSeconds.observe({ stage: "group" }, (ports.clock.now() - started) / 1000);
      }
      [this.offset, this.readUpTo, this.logEnd] = [next, Math.max(this.readUpTo, next), end];
      this.decoder.vocabulary.forgetBefore(await ready());
    }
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
