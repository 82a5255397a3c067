import type { LogRecord } from "../../infra/ports.js";
import type { RowEvent } from "../../operators/messages.js";
import { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { canonicalId } from "../../schemas/data/ids.js";
import { FORMAT_VERSION, type RowRecord } from "../../schemas/wire/records.js";
import type { Job } from "../job/job.js";
import { decodeOr } from "./dead-letters.js";

const WORKER = { role: "worker" };
// Nearly as far as a Date reaches, which leaves room for a window's bounds among the exact integers.
const FURTHEST_TIME = 8e15;
// Composing a long run of accents takes quadratic time. No file may hold an id of this length either.
const LONGEST_COMPOSED = 32_768;
const MAY_COMPOSE = /[\u0300-\uffff]/;

/** Turns one partition's records into the rows and watermarks that the operators take. */
export class RowReader {
  readonly vocabulary: RecyclingVocabulary = new RecyclingVocabulary();
  logEnd: number = 0;

  /** `offset` is that of the next record to read, and `readUpTo` the furthest that any worker has got. */
  constructor(
    private readonly job: Job,
    readonly partition: number,
    public offset: number,
    public readUpTo: number,
  ) {}

  /** Fetches nothing more until `ready` resolves. */
  async *read(ready: () => Promise<void>, signal: AbortSignal): AsyncGenerator<RowEvent> {
    const { ports, memory, metrics, stored, topicId } = this.job;
    const start = { topic: stored.topic, topicId, partition: this.partition, offset: this.offset };
    for await (const { records, next, end } of ports.reader.follow(start, signal)) {
      if (records.length > 0) memory?.needRoomToCopy();
      const started = ports.clock.now();
      const events = await this.decode(records);
      noteRows(this.job);
      yield* events;
      [this.offset, this.readUpTo, this.logEnd] = [next, Math.max(this.readUpTo, next), end];
      if (records.length > 0)
        metrics.stageSeconds.observe({ stage: "group" }, (ports.clock.now() - started) / 1000);
      await ready();
    }
  }

  private async decode(records: readonly LogRecord[]): Promise<RowEvent[]> {
    const { vocabulary, job } = this;
    const isTimed = job.settings.window.kind !== "all";
    const isFirstEdition = job.settings.edition === 1;
    const batch = new RowBuilder(vocabulary);
    const events: RowEvent[] = [];
    let [rows, bytes] = [0, 0];
    let isPrepared = false;
    for (let index = 0; index < records.length; index++) {
      const record = records[index];
      // What basketflow wrote, which is often everything, needs no look at the registry.
      let row: RowRecord | null = isPrepared ? null : job.rowDecoder.decodeSigned(record);
      if (row === null && !isPrepared) {
        await job.rowDecoder.prepare(records.slice(index));
        isPrepared = true;
      }
      row ??= decodeOr(job.rowDecoder, record, this.reject);
      if (row === null) continue;
      const basket = isFirstEdition ? row.basket : spelled(row.basket);
      const fault = faultOf(row, basket);
      if (fault !== null) {
        this.reject(record, fault);
      } else if (row.kind === "ROW") {
        for (const { id, label } of row.items) {
          const item = isFirstEdition ? id.trim() : spelled(id);
          const name = isFirstEdition || label === null ? label : spelled(label) || null;
          if (item !== "") batch.addItem(vocabulary.intern(item, name, record.offset));
        }
        batch.endRow(basket, isTimed ? row.time : null, record);
        rows += row.items.length;
        bytes += record.value?.length ?? 0;
      } else if ((row.kind === "END" || isTimed) && (row.job ?? job.name) === job.name) {
        const time = row.kind === "END" ? Infinity : (row.time as number);
        events.push(...batch.take(), { kind: "watermark", time, offset: record.offset + 1 });
      }
    }
    job.metrics.rows.inc(WORKER, rows);
    job.metrics.bytes.inc(WORKER, bytes);
    return [...events, ...batch.take()];
  }

  private readonly reject = (record: LogRecord, detail: string): void => {
    const { deadLetters, rowDecoder, stored } = this.job;
    if (record.offset < this.readUpTo) return;
    const why = versionFault(rowDecoder.versionOf(record)) ?? detail;
    deadLetters.send({ topic: stored.topic, partition: this.partition }, record, "undecodable", why);
  };
}

/** Notes what a later process could not find out: the topic may be made anew, and the registry may forget. */
function noteRows({ notices, rowDecoder, stored, topicId }: Job): void {
  const schemaIds = rowDecoder.ownIds();
  const isTopicKnown = topicId === (stored.topicId ?? notices.topicId);
  if (!isTopicKnown || schemaIds.some((id) => !notices.schemaIds.has(id)))
    notices.post({ kind: "rows", topicId, schemaIds: [...new Set([...notices.schemaIds, ...schemaIds])] });
}

/** As the readers of files spell it, so that the transport changes no answer. */
function spelled(text: string): string {
  return MAY_COMPOSE.test(text) && text.length <= LONGEST_COMPOSED ? canonicalId(text) : text.trim();
}

function versionFault(version: number | null): string | null {
  if (version === null || version <= FORMAT_VERSION) return null;
  return `The record has format version ${version}, which is newer than this release reads (${FORMAT_VERSION}): upgrade basketflow.`;
}

function faultOf({ version, kind, time }: RowRecord, basket: string): string | null {
  if (version < 1) return `The record has format version ${version}, and the first is 1.`;
  if (version > FORMAT_VERSION) return versionFault(version);
  if (kind === "ROW" && basket === "") return "The row names no basket.";
  if (kind === "WATERMARK" && time === null) return "The watermark has no time.";
  return time !== null && Math.abs(time) > FURTHEST_TIME ? `The time ${time} is out of range.` : null;
}
