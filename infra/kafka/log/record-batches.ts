import { messageOf } from "../../../schemas/errors.js";
import { COMPRESSIONS, loadCodec, MOST_UNPACKED_BYTES } from "../codecs/load-codec.js";
import type { AbortedTransaction } from "../protocol/fetch.js";
import { ATTRIBUTE, FIELD, firstOffsetOf, lastOffsetOf } from "./batch-layout.js";
import { LogRecord, RecordCursor } from "./log-record.js";

// kafkajs's own decoder is several times slower, lets some aborted records through, and hides the offsets
// of batches that compaction has emptied.

/** Past this, the rest is left for the next fetch: many small batches could unpack to more than any one may. */
const ENOUGH_BYTES = 16 * 2 ** 20;

/** The committed records from offset `from` on, and the offset to fetch next. */
export async function unpackBatches(
  batches: readonly Buffer[],
  aborted: readonly AbortedTransaction[],
  from: number,
): Promise<{ records: LogRecord[]; next: number }> {
  const records: LogRecord[] = [];
  const toCome = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<bigint>();
  let next = from;
  let unpackedBytes = 0;
  for (const batch of batches) {
    const last = lastOffsetOf(batch);
    const attributes = batch.readInt16BE(FIELD.attributes);
    const producerId = batch.readBigInt64BE(FIELD.producerId);
    next = Math.max(next, last + 1);

    while (toCome.length > 0 && toCome[toCome.length - 1].firstOffset <= last) {
      aborting.add(toCome.pop()?.producerId as bigint);
    }
    // A producer has one transaction open at a time, so its next marker is the one that aborts it.
    if (attributes & ATTRIBUTE.control) aborting.delete(producerId);
    else if (!(attributes & ATTRIBUTE.transactional && aborting.has(producerId))) {
      unpackedBytes += await unpackBatch(batch, from, records);
      if (unpackedBytes > ENOUGH_BYTES) break;
    }
  }
  return { records, next };
}

/** Adds the batch's records, and gives the bytes that they hold on to. */
async function unpackBatch(batch: Buffer, from: number, records: LogRecord[]): Promise<number> {
  if (batch.readInt32BE(FIELD.count) === 0) return 0;
  const name = COMPRESSIONS.at(batch.readInt16BE(FIELD.attributes) & ATTRIBUTE.compression);
  // A library that cannot be loaded is no fault of the batch, so that error is not caught.
  const codec = name === "none" || name === undefined ? null : await loadCodec(name);
  let body = batch.subarray(FIELD.records);
  try {
    if (name === undefined) throw new Error("its compression is unknown");
    if (codec !== null) body = codec.decompress(body, MOST_UNPACKED_BYTES);
  } catch (error) {
    const damage = `a ${name ?? "compressed"} batch cannot be unpacked (${messageOf(error)})`;
    const timestamp = Number(batch.readBigInt64BE(FIELD.maxTimestamp));
    records.push(LogRecord.damaged(Math.max(firstOffsetOf(batch), from), timestamp, batch, damage));
    return 0;
  }
  readRecords(batch, body, from, records);
  return body.length;
}

function readRecords(batch: Buffer, body: Buffer, from: number, records: LogRecord[]): void {
  const firstOffset = firstOffsetOf(batch);
  // A broker that stamps a batch sets only its last timestamp, and leaves the producer's in the records.
  const isStamped = (batch.readInt16BE(FIELD.attributes) & ATTRIBUTE.logAppendTime) !== 0;
  const baseTime = Number(batch.readBigInt64BE(isStamped ? FIELD.maxTimestamp : FIELD.firstTimestamp));
  const cursor = new RecordCursor(body, 0);
  for (let left = batch.readInt32BE(FIELD.count); left > 0; left--) {
    const length = cursor.varint();
    const end = cursor.at + length;
    // Passes over the record's attributes, which are unused.
    cursor.at++;
    const timeDelta = cursor.varlong();
    const offset = firstOffset + cursor.varint();
    if (offset >= from) {
      const keyAt = cursor.at;
      cursor.skipField();
      records.push(
        new LogRecord(offset, isStamped ? baseTime : baseTime + timeDelta, cursor.field(), body, keyAt),
      );
    }
    cursor.at = end;
  }
}
