import { BatchWriter, copyBytes, RECORD_OVERHEAD_BYTES } from "./batch-writer.js";

export interface KeyAndValue {
  readonly key: Buffer | string | null;
  readonly value: Buffer | string;
  /** The name, in ASCII, of a header with an empty value. */
  readonly tag?: string;
}

/** The most bytes that a record takes in a batch. */
export function sizeOf({ key, value, tag = "" }: KeyAndValue): number {
  return RECORD_OVERHEAD_BYTES + mostBytes(key ?? "") + mostBytes(value) + tag.length;
}

function mostBytes(part: Buffer | string): number {
  return typeof part === "string" ? 3 * part.length : part.length;
}

/** One uncompressed record batch. */
export function packBatch(records: readonly KeyAndValue[], timestamp: number): Buffer {
  const batch = new BatchWriter(records.reduce((sum, record) => sum + sizeOf(record), 0));
  for (const record of records) {
    const [key, value] = [bytesOf(record.key ?? ""), bytesOf(record.value)];
    const valueAt = batch.add(key, record.key === null ? -1 : key.length, value.length, record.tag);
    copyBytes(value, 0, value.length, batch.bytes, valueAt);
  }
  return batch.seal(timestamp);
}

function bytesOf(part: Buffer | string): Buffer {
  return typeof part === "string" ? Buffer.from(part) : part;
}
