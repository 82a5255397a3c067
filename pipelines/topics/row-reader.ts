import type { Fetched, LogRecord } from "../../infra/ports.js";
import type { RowEvent } from "../../operators/messages.js";
import type { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import type { Job } from "../job/job.js";
import { Ending } from "./ending.js";
import { type Decoded, RowDecoder } from "./row-decoder.js";
import type { Snapshots } from "./snapshots.js";

type Taken = Pick<Decoded, "events" | "stoppedAt">;

const WORKER = { role: "worker" };
const NOTHING: Taken = { events: [], stoppedAt: null };

/** Reads one partition of a job's rows. */
export class RowReader {
  private readonly decoder: RowDecoder;
  private readonly ending: Ending;
  /** Those who wait for the chain to have taken all of a fetch. Null when it has. */
  private looking: (() => void)[] | null = [];
  logEnd: number = 0;

  /** `offset` is that of the next record to read, and `readUpTo` the furthest that any worker has got. */
  constructor(
    private readonly job: Job,
    readonly partition: number,
    public offset: number,
    public readUpTo: number,
    private readonly snapshots: Snapshots | null = null,
  ) {
    this.ending = new Ending(job.source === null ? job.stored.stop : undefined, partition);
    this.decoder = new RowDecoder(
      job.rowDecoder,
      job,
      (record, detail) => this.reject(record, detail),
      this.ending,
    );
  }

  get vocabulary(): RecyclingVocabulary {
    return this.decoder.vocabulary;
  }

  /** Calls back with the offset before which the chain has every row, or null if it has had more before. */
  readonly betweenFetches = <T>(look: (offset: number | null) => T): Promise<T> =>
    new Promise((resolve) => {
      const call = (): void =>
        resolve((async () => look(this.offset < this.readUpTo ? null : this.offset))());
      if (this.looking === null) call();
      else this.looking.push(call);
    });

  /** Goes on only when `ready` resolves, with the offset before which no row is needed any more. */
  async *read(ready: () => Promise<number>, signal: AbortSignal): AsyncGenerator<RowEvent> {
    const { ports, stored, topicId } = this.job;
    const start = { topic: stored.topic, topicId, partition: this.partition, offset: this.offset };
    for (const events of this.snapshots?.restore(this.vocabulary) ?? []) {
      this.job.memory?.needRoomToCopy();
      yield* events;
      await ready();
    }
    this.letLook();
    for await (const fetched of this.ending.isAt(this.offset) ? [] : ports.reader.follow(start, signal)) {
      const { events, stoppedAt } = fetched.batches.length === 0 ? NOTHING : yield* this.take(fetched);
      noteRows(this.job);
      const next = stoppedAt ?? fetched.next;
      [this.offset, this.readUpTo, this.logEnd] = [next, Math.max(this.readUpTo, next), fetched.end];
      this.snapshots?.add(events, next);
      this.letLook();
      if (stoppedAt !== null || this.ending.isAt(next)) break;
      this.vocabulary.forgetBefore(await ready());
    }
    if (!signal.aborted) yield { kind: "watermark", time: Infinity, offset: this.offset };
  }

  private async *take(fetched: Fetched): AsyncGenerator<RowEvent, Taken> {
    const { ports, memory, metrics } = this.job;
    memory?.needRoomToCopy();
    const started = ports.clock.now();
    const { events, items, bytes, stoppedAt } = await this.decoder.decode(fetched);
    metrics.rows.inc(WORKER, items);
    metrics.bytes.inc(WORKER, bytes);
    noteRows(this.job);
    this.looking = [];
    yield* events;
    metrics.stageSeconds.observe({ stage: "group" }, (ports.clock.now() - started) / 1000);
    return { events, stoppedAt };
  }

  private letLook(): void {
    for (const look of this.looking ?? []) look();
    this.looking = null;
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
