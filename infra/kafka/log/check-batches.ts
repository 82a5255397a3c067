import { FIELD, firstOffsetOf, LENGTH_PREFIX_BYTES, lastOffsetOf, MAGIC } from "./batch-layout.js";
import { crc32c } from "./crc32c.js";

/** Bytes that are not what was written. They may have been harmed on the way, so it is worth asking again. */
export class DamagedBatch extends Error {
  constructor(
    /** The first offset that could not be read. */
    readonly offset: number,
    readonly isOldFormat: boolean = false,
  ) {
    super(`the batch at offset ${offset} is damaged`);
  }
}

/** The whole batches of an answer to a fetch at `from`, each checked. One that is cut short is left out. */
export function splitBatches(bytes: Buffer, from: number): Buffer[] {
  const batches: Buffer[] = [];
  for (let at = 0, next = from; at + FIELD.magic < bytes.length; ) {
    const magic = bytes[at + FIELD.magic];
    if (magic !== MAGIC) throw new DamagedBatch(next, magic < MAGIC);
    const length = LENGTH_PREFIX_BYTES + bytes.readInt32BE(at + FIELD.length);
    if (at + length > bytes.length) break;
    if (length < FIELD.records) throw new DamagedBatch(next);
    const batch = bytes.subarray(at, at + length);
    if (batch.readUInt32BE(FIELD.crc) !== crc32c(batch.subarray(FIELD.attributes)))
      throw new DamagedBatch(next);
    batches.push(batch);
    at += length;
    next = lastOffsetOf(batch) + 1;
  }
  return batches;
}

/**
 * The checksum leaves out a batch's first offset, and a wrong one would skip records. It is sure where each batch
 * follows on from the last. After compaction, or from the middle of a batch, only a second answer can confirm it.
 */
export function followOn(batches: readonly Buffer[], from: number): boolean {
  return batches.every(
    (batch, index) => firstOffsetOf(batch) === (index === 0 ? from : lastOffsetOf(batches[index - 1]) + 1),
  );
}

/** The leading batches that two answers to one fetch put at the same offsets. */
export function agreedBatches(batches: readonly Buffer[], others: readonly Buffer[]): Buffer[] {
  const differs = batches.findIndex(
    (batch, index) => index >= others.length || firstOffsetOf(batch) !== firstOffsetOf(others[index]),
  );
  return batches.slice(0, differs < 0 ? batches.length : differs);
}
