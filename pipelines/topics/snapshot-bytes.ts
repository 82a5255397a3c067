// The payload of a snapshot, in Avro's longs and strings: see "Snapshots" in docs/topics.md.
import { RecordCursor } from "../../infra/kafka/log/log-record.js";
import type { Origins, RowBatch, RowEvent, Watermark } from "../../operators/messages.js";
import { hashOf } from "../../operators/state/item-table.js";
import type { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import { ByteList } from "../../schemas/data/byte-list.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { itemsIn } from "../../schemas/data/item-lists.js";
import { wordsOf } from "../../schemas/data/words.js";
import { itemAt } from "../../schemas/wire/item-bytes.js";
import { readStored, type Stored, writeStored } from "../../schemas/wire/stored.js";
import { placesIn } from "./source-tags.js";

/** A batch of rows, less what a job that reads it again does not go by. */
export interface KeptRows
  extends Pick<RowBatch, "kind" | "starts" | "items" | "baskets" | "keys" | "times" | "source"> {
  readonly offsets: Float64Array;
  readonly timestamps: Float64Array | null;
}

export type Kept = KeptRows | Watermark;

const [ROWS, WATERMARK, LAST_WATERMARK] = [0, 1, 2];
const [NO_COLUMN, COLUMN] = [0, 1];
const [NO_NUMBER, AS_BEFORE, STEP, NUMBER] = [0, 1, 2, 3];
const NO_SOURCE = -1;

export function encodeSnapshot(
  head: Stored<"snapshotHead">,
  kept: readonly Kept[],
  vocabulary: RecyclingVocabulary,
): Buffer {
  const out = new ByteWriter().string(writeStored("snapshotHead", head));
  // Plus one. An item is named where it first comes.
  const numberOf = new Int32Array(vocabulary.size);
  let named = 0;
  for (const event of kept) {
    if (event.kind === "watermark") {
      writeWatermark(event, out);
      continue;
    }
    const { starts, items, baskets, source = NO_SOURCE } = event;
    const keys = event.keys as ByteList;
    out.varint(ROWS).varint(source).varint(baskets.length).varint(itemsIn(event));
    for (let run = 0; run < baskets.length; run++) {
      const [from, to] = [keys.starts[baskets[run]], keys.starts[baskets[run] + 1]];
      if (run > 0 && baskets[run] === baskets[run - 1]) out.varint(-1);
      else out.varint(to - from).copy(keys.bytes, from, to);
      out.varint(starts[run + 1] - starts[run]);
      for (let at = starts[run]; at < starts[run + 1]; at++) {
        const item = items[at];
        if (numberOf[item] > 0) out.varint(numberOf[item] - 1);
        else {
          const { bytes, start, end } = vocabulary.bytesOf(item);
          numberOf[item] = ++named;
          out.varint(start - end).copy(bytes, start, end);
        }
      }
    }
    for (const column of [event.times, event.offsets, event.timestamps]) writeColumn(column, out);
  }
  return out.bytes.subarray(0, out.length);
}

function writeWatermark({ time, offset, source }: Watermark, out: ByteWriter): void {
  if (time === Infinity) out.varint(LAST_WATERMARK);
  else out.varint(WATERMARK).varint(time);
  out.varint(offset).varint(source?.partition ?? NO_SOURCE);
  if (source !== undefined) out.varint(source.offset).varint(source.partitions);
}

function writeColumn(numbers: Float64Array | null, out: ByteWriter): void {
  out.varint(numbers === null ? NO_COLUMN : COLUMN);
  for (let at = 0; numbers !== null && at < numbers.length; at++) {
    const step = at === 0 ? Number.NaN : numbers[at] - numbers[at - 1];
    if (Number.isNaN(numbers[at])) out.varint(NO_NUMBER);
    else if (step === 0) out.varint(AS_BEFORE);
    else if (Number.isSafeInteger(step)) out.varint(STEP).varint(step);
    else out.varint(NUMBER).varint(numbers[at]);
  }
}

export function headOfSnapshot(payload: Buffer, where: string): Stored<"snapshotHead"> {
  return readStored("snapshotHead", String(new RecordCursor(payload, 0).field()), where);
}

/** The events as they were read. Their items are needed up to `offset`. */
export function* eventsOfSnapshot(
  payload: Buffer,
  vocabulary: RecyclingVocabulary,
  offset: number,
): Generator<RowEvent> {
  const from = new RecordCursor(payload, 0);
  const words = wordsOf(payload);
  const named: number[] = [];
  function readItem(): number {
    const known = from.varint();
    if (known >= 0) return named[known];
    const { start, idEnd, end } = itemAt(payload, from.at, from.at - known);
    const bytes = { bytes: payload, words, start, idEnd, end };
    const item = vocabulary.recall(bytes, hashOf(bytes), offset);
    from.at = end;
    return named[named.push(item < 0 ? vocabulary.addMissed(bytes, offset) : item) - 1];
  }
  for (from.skipField(); from.at < payload.length; ) {
    const kind = from.varint();
    yield kind === ROWS ? { ...readRows(from, readItem), vocabulary } : readWatermark(from, kind);
  }
}

function readWatermark(from: RecordCursor, kind: number): Watermark {
  const [time, offset, partition] = [
    kind === WATERMARK ? from.varlong() : Infinity,
    from.varlong(),
    from.varint(),
  ];
  if (partition === NO_SOURCE) return { kind: "watermark", time, offset };
  return {
    kind: "watermark",
    time,
    offset,
    source: { partition, offset: from.varlong(), partitions: from.varint() },
  };
}

function readRows(from: RecordCursor, readItem: () => number): Omit<RowBatch, "vocabulary"> {
  const [source, runs] = [from.varint(), from.varint()];
  const [starts, items, baskets] = [runs + 1, from.varint(), runs].map((length) => new Int32Array(length));
  const keys = new ByteList();
  for (let run = 0; run < runs; run++) {
    const keyLength = from.varint();
    if (keyLength >= 0) keys.append(from.bytes, from.at, from.at + keyLength);
    from.at += Math.max(keyLength, 0);
    baskets[run] = keys.size - 1;
    starts[run + 1] = starts[run] + from.varint();
    for (let at = starts[run]; at < starts[run + 1]; at++) items[at] = readItem();
  }
  const [times, offsets, timestamps] = [Number.NaN, 0, 0].map((blank) => readColumn(from, runs, blank));
  const recordAt: Origins["recordAt"] =
    source === NO_SOURCE ? (offset) => ({ offset, key: null, value: null }) : placesIn(source);
  const batch = { kind: "rows", starts, items, baskets, keys, times, whole: false } as const;
  return { ...batch, origins: { offsets, timestamps, recordAt }, ...(source !== NO_SOURCE && { source }) };
}

function readColumn(from: RecordCursor, length: number, blank: number): Float64Array {
  const numbers = new Float64Array(length);
  if (from.varint() === NO_COLUMN) return numbers.fill(blank);
  for (let at = 0; at < length; at++) {
    const form = from.varint();
    if (form === NO_NUMBER) numbers[at] = Number.NaN;
    else numbers[at] = (form === NUMBER ? 0 : numbers[at - 1]) + (form === AS_BEFORE ? 0 : from.varlong());
  }
  return numbers;
}
