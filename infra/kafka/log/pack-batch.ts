import { ByteWriter } from "../../../schemas/data/byte-writer.js";
import { BatchWriter, RECORD_OVERHEAD_BYTES } from "./batch-writer.js";

export interface KeyAndValue {
  readonly key: Buffer | string | null;
  /** Null for a tombstone. */
  readonly value: Buffer | string | null;
  /** The name, in ASCII, of a header with an empty value. */
  readonly tag?: string;
}

const scratch = new ByteWriter();

/** The most bytes that a record takes in a batch. */
export function sizeOf({ key, value, tag = "" }: KeyAndValue): number {
  return RECORD_OVERHEAD_BYTES + mostBytes(key ?? "") + mostBytes(value ?? "") + tag.length;
}

function mostBytes(part: Buffer | string): number {
  return typeof part === "string" ? 3 * part.length : part.length;
}

/** One uncompressed record batch. */
export function packBatch(records: readonly KeyAndValue[], timestamp: number): Buffer {
  const batch = new BatchWriter(records.reduce((sum, record) => sum + sizeOf(record), 0));
  for (const { key, value, tag } of records) {
    const bytes = typeof value === "string" ? Buffer.from(value) : value;
    scratch.clear();
    const written =
      key === null ? null : typeof key === "string" ? scratch.text(key) : scratch.copy(key, 0, key.length);
    const valueAt = batch.add(written, bytes?.length ?? -1, tag);
    if (bytes !== null) batch.bytes.set(bytes, valueAt);
  }
  return batch.seal(timestamp);
}
