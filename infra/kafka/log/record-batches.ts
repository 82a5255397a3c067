import { COMPRESSIONS } from "../../../schemas/data/compression.js";
import { messageOf } from "../../../schemas/errors.js";
import { loadCodec, MOST_UNPACKED_BYTES } from "../codecs/load-codec.js";
import type { AbortedTransaction } from "../protocol/fetch.js";
import { ATTRIBUTE, FIELD, firstOffsetOf, lastOffsetOf } from "./batch-layout.js";
import type { OpenBatch } from "./record-walker.js";

// kafkajs's own decoder is several times slower, lets some aborted records through, and hides the offsets
// of batches that compaction has emptied.

/** Past this, the rest is left for the next fetch: many small batches could unpack to more than any one may. */
const ENOUGH_BYTES = 16 * 2 ** 20;

/** The batches that hold the committed records from offset `from` on, and the offset to fetch next. */
export async function unpackBatches(
  batches: readonly Buffer[],
  aborted: readonly AbortedTransaction[],
  from: number,
): Promise<{ opened: OpenBatch[]; next: number }> {
  const opened: OpenBatch[] = [];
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
    else if (
      batch.readInt32BE(FIELD.count) > 0 &&
      !(attributes & ATTRIBUTE.transactional && aborting.has(producerId))
    ) {
      const open = await openBatch(batch, from);
      opened.push(open);
      unpackedBytes += open.body.length;
      if (unpackedBytes > ENOUGH_BYTES) break;
    }
  }
  return { opened, next };
}

async function openBatch(batch: Buffer, from: number): Promise<OpenBatch> {
  const attributes = batch.readInt16BE(FIELD.attributes);
  const name = COMPRESSIONS.at(attributes & ATTRIBUTE.compression);
  // A library that cannot be loaded is no fault of the batch, so that error is not caught.
  const codec = name === "none" || name === undefined ? null : await loadCodec(name);
  // A broker that stamps a batch sets only its last timestamp, and leaves the producer's in the records.
  const isStamped = (attributes & ATTRIBUTE.logAppendTime) !== 0;
  const [firstOffset, lastTime] = [firstOffsetOf(batch), Number(batch.readBigInt64BE(FIELD.maxTimestamp))];
  try {
    if (name === undefined) throw new Error("its compression is unknown");
    const packed = batch.subarray(FIELD.records);
    const body = codec === null ? packed : codec.decompress(packed, MOST_UNPACKED_BYTES);
    const baseTime = isStamped ? lastTime : Number(batch.readBigInt64BE(FIELD.firstTimestamp));
    return {
      body,
      count: batch.readInt32BE(FIELD.count),
      firstOffset,
      from,
      baseTime,
      isStamped,
      damage: null,
    };
  } catch (error) {
    const damage = `a ${name ?? "compressed"} batch cannot be unpacked (${messageOf(error)})`;
    return { body: batch, count: 1, firstOffset, from, baseTime: lastTime, isStamped, damage };
  }
}
