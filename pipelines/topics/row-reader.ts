import type { Decoder, LogRecord } from "../../infra/ports.js";
import type { RowBatch, RowEvent } from "../../operators/messages.js";
import { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import { type DeadLetterRecord, FORMAT_VERSION, type RowRecord } from "../../schemas/wire/records.js";
import type { Job } from "../job/job.js";
import { decodeOr } from "./dead-letters.js";

const WORKER = { role: "worker" };
// As far as a Date reaches, which leaves room for a window's bounds among the exact integers.
const FURTHEST_TIME = 8e15;

/** What a partition's workers have seen of its rows, this one and those before it. */
export interface RowsSeen {
  /** Dead letters before this offset have been sent. */
  readUpTo: number;
  latestTime: number;
  /** The offset of the last row with a time, or -1. */
  lastRow: number;
}

/** Turns one partition's records into the rows and watermarks that the operators take. */
export class RowReader {
  readonly vocabulary: RecyclingVocabulary = new RecyclingVocabulary();
  private readonly decoder: Decoder<RowRecord>;
  private records: readonly LogRecord[] = [];
  logEnd: number = 0;

  /** `offset` is that of the next record for the operators to take. */
  constructor(
    private readonly job: Job,
    readonly partition: number,
    public offset: number,
    readonly seen: RowsSeen,
  ) {
    this.decoder = job.rowDecoder;
  }

  /** Fetches nothing more until `ready` resolves. */
  async *read(ready: () => Promise<void>, signal: AbortSignal): AsyncGenerator<RowEvent> {
    const { job, partition } = this;
    const start = { topic: job.stored.topic, partition, offset: this.offset };
    for await (const { records, next, end } of job.ports.reader.follow(start, signal)) {
      await this.decoder.prepare(records.map(({ value }) => value));
      const started = job.ports.clock.now();
      this.records = records;
      yield* this.decode(records);
      [this.records, this.offset, this.logEnd] = [[], next, end];
      this.seen.readUpTo = Math.max(this.seen.readUpTo, next);
      if (records.length > 0)
        job.metrics.stageSeconds.observe({ stage: "group" }, (job.ports.clock.now() - started) / 1000);
      await ready();
    }
  }

  readonly onLate = (batch: RowBatch, run: number): void => {
    const record = recordAt(this.records, batch.offsets?.[run] as number);
    this.reject(
      record,
      "late",
      `Basket "${batch.baskets[run]}" got a row after its window, or the input, had closed.`,
    );
  };

  private decode(records: readonly LogRecord[]): RowEvent[] {
    const { vocabulary, job } = this;
    const isTimed = job.settings.window.kind !== "all";
    const undecodable = (record: LogRecord, detail: string): void =>
      this.reject(record, "undecodable", versionFault(this.decoder.versionOf(record.value)) ?? detail);
    const batch = new RowBuilder(vocabulary);
    const events: RowEvent[] = [];
    let [rows, bytes] = [0, 0];
    for (const record of records) {
      const row = decodeOr(this.decoder, record, undecodable);
      if (row === null) continue;
      const fault = faultOf(row);
      if (fault !== null) {
        undecodable(record, fault);
      } else if (row.kind === "ROW") {
        for (const { id, label } of row.items) {
          const trimmed = id.trim();
          if (trimmed !== "") batch.addItem(vocabulary.intern(trimmed, label, record.offset));
        }
        batch.endRow(row.basket, isTimed ? row.time : null, record.offset);
        if (row.time !== null) {
          this.seen.latestTime = Math.max(this.seen.latestTime, row.time);
          this.seen.lastRow = Math.max(this.seen.lastRow, record.offset);
        }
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

  private reject(record: LogRecord, reason: DeadLetterRecord["reason"], detail: string): void {
    if (record.offset < this.seen.readUpTo) return;
    this.job.deadLetters.send(
      { topic: this.job.stored.topic, partition: this.partition },
      record,
      reason,
      detail,
    );
  }
}

function versionFault(version: number | null): string | null {
  if (version === null || version <= FORMAT_VERSION) return null;
  return `The record has format version ${version}, which is newer than this release reads (${FORMAT_VERSION}): upgrade basketflow.`;
}

function faultOf({ version, kind, basket, time }: RowRecord): string | null {
  if (version < 1) return `The record has format version ${version}, and the first is 1.`;
  if (version > FORMAT_VERSION) return versionFault(version);
  if (kind === "ROW" && basket === "") return "The row names no basket.";
  if (kind === "WATERMARK" && time === null) return "The watermark has no time.";
  return time !== null && Math.abs(time) > FURTHEST_TIME ? `The time ${time} is out of range.` : null;
}

function recordAt(records: readonly LogRecord[], offset: number): LogRecord {
  // Offsets only ever skip ahead, so the record is at this index or before it.
  let index = Math.min(offset - records[0].offset, records.length - 1);
  while (records[index].offset > offset) index--;
  return records[index];
}
