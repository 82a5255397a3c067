import { FIELD, LENGTH_PREFIX_BYTES, MAGIC } from "./batch-layout.js";
import { crc32c } from "./crc32c.js";

export interface KeyAndValue {
  readonly key: Buffer | string | null;
  readonly value: Buffer | string;
  /** The name, in ASCII, of a header with an empty value. */
  readonly tag?: string;
}

const RECORD_OVERHEAD_BYTES = 24;
/** Below this, a loop is quicker than a call into the engine. */
const SHORT_COPY = 64;

/** The most bytes that a record takes in a batch. */
export function sizeOf({ key, value, tag }: KeyAndValue): number {
  return RECORD_OVERHEAD_BYTES + mostBytes(key ?? "") + mostBytes(value) + tagBytes(tag);
}

function mostBytes(part: Buffer | string): number {
  return typeof part === "string" ? 3 * part.length : part.length;
}

/** One uncompressed record batch. kafkajs's own encoder makes several buffers a record, and is far slower. */
export function packBatch(records: readonly KeyAndValue[], timestamp: number): Buffer {
  const bytes = Buffer.allocUnsafe(records.reduce((sum, record) => sum + sizeOf(record), FIELD.records));
  let at = FIELD.records;
  for (let index = 0; index < records.length; index++) {
    const { key, value, tag } = records[index];
    at = writeRecord(bytes, at, index, key === null ? null : bytesOf(key), bytesOf(value), tag);
  }
  const batch = bytes.subarray(0, at).fill(0, 0, FIELD.records);
  batch.writeInt32BE(at - LENGTH_PREFIX_BYTES, FIELD.length);
  batch[FIELD.magic] = MAGIC;
  batch.writeInt32BE(records.length - 1, FIELD.lastOffsetDelta);
  for (const field of [FIELD.firstTimestamp, FIELD.maxTimestamp])
    batch.writeBigInt64BE(BigInt(timestamp), field);
  // Minus one for the producer's id, epoch and sequence: it is neither idempotent nor transactional.
  batch.fill(0xff, FIELD.producerId, FIELD.count);
  batch.writeInt32BE(records.length, FIELD.count);
  batch.writeUInt32BE(crc32c(batch.subarray(FIELD.attributes)), FIELD.crc);
  return batch;
}

function bytesOf(part: Buffer | string): Buffer {
  return typeof part === "string" ? Buffer.from(part) : part;
}

function writeRecord(
  bytes: Buffer,
  start: number,
  index: number,
  key: Buffer | null,
  value: Buffer,
  tag?: string,
): number {
  // The attributes, the timestamp's delta and the number of headers are a byte each.
  const length = 3 + varintBytes(index) + fieldBytes(key) + fieldBytes(value) + tagBytes(tag);
  let at = writeVarint(bytes, start, length);
  bytes[at++] = 0;
  bytes[at++] = 0;
  at = writeField(bytes, writeField(bytes, writeVarint(bytes, at, index), key), value);
  at = writeVarint(bytes, at, tag === undefined ? 0 : 1);
  if (tag === undefined) return at;
  at = writeVarint(bytes, at, tag.length);
  for (let n = 0; n < tag.length; n++) bytes[at++] = tag.charCodeAt(n);
  return writeVarint(bytes, at, 0);
}

function tagBytes(tag: string | undefined): number {
  return tag === undefined ? 0 : varintBytes(tag.length) + tag.length + 1;
}

function fieldBytes(field: Buffer | null): number {
  return field === null ? 1 : varintBytes(field.length) + field.length;
}

function writeField(bytes: Buffer, start: number, field: Buffer | null): number {
  if (field === null) return writeVarint(bytes, start, -1);
  const { length } = field;
  const at = writeVarint(bytes, start, length);
  if (length > SHORT_COPY) bytes.set(field, at);
  else for (let index = 0; index < length; index++) bytes[at + index] = field[index];
  return at + length;
}

function varintBytes(size: number): number {
  return Math.ceil((33 - Math.clz32(size)) / 7);
}

function writeVarint(bytes: Buffer, start: number, value: number): number {
  let at = start;
  let zigzag = (value << 1) ^ (value >> 31);
  for (; zigzag > 0x7f; zigzag >>>= 7) bytes[at++] = zigzag | 0x80;
  bytes[at++] = zigzag;
  return at;
}
