/// <reference path="./internals.d.ts" />
import compression from "kafkajs/src/protocol/message/compression/index.js";
import { BasketflowError, messageOf } from "../../../schemas/errors.js";
import { FIELD, LENGTH_PREFIX_BYTES, MAGIC } from "./batch-layout.js";
import type { PartitionResponse } from "./fetch-response.js";

// kafkajs's own decoder is several times slower, lets some aborted records through, and hides the offsets
// of batches that compaction has emptied.

const IS_TRANSACTIONAL = 0x10;
const IS_CONTROL = 0x20;

export class LogRecord {
  constructor(
    readonly offset: number,
    readonly value: Buffer | null,
    private readonly bytes: Buffer,
    private readonly keyStart: number,
    private readonly keyLength: number,
    /** Set on the one record that stands for a batch that cannot be unpacked. */
    readonly damage: string | null = null,
  ) {}

  get key(): Buffer | null {
    return this.keyLength < 0 ? null : this.bytes.subarray(this.keyStart, this.keyStart + this.keyLength);
  }
}

/** The committed records from offset `from` on, and the offset to fetch next. */
export async function unpackBatches(
  { topic, batches, aborted }: PartitionResponse,
  from: number,
): Promise<{ records: LogRecord[]; next: number }> {
  const records: LogRecord[] = [];
  const toCome = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<bigint>();
  let next = from;
  for (let at = 0; at + FIELD.magic < batches.length; ) {
    const batch = batches.subarray(at, at + LENGTH_PREFIX_BYTES + batches.readInt32BE(at + FIELD.length));
    if (batch.length < LENGTH_PREFIX_BYTES + batch.readInt32BE(FIELD.length)) break;
    at += batch.length;
    if (batch[FIELD.magic] !== MAGIC) {
      throw new BasketflowError(
        "KAFKA_FAILED",
        `Topic "${topic}" has records from before Kafka 0.11: copy it to a new topic.`,
      );
    }
    const base = Number(batch.readBigInt64BE(0));
    const last = base + batch.readInt32BE(FIELD.lastOffsetDelta);
    const attributes = batch.readInt16BE(FIELD.attributes);
    const producerId = batch.readBigInt64BE(FIELD.producerId);
    next = Math.max(next, last + 1);

    while (toCome.length > 0 && toCome[toCome.length - 1].firstOffset <= last) {
      aborting.add(toCome.pop()?.producerId as bigint);
    }
    // A producer has one transaction open at a time, so its next marker is the one that aborts it.
    if (attributes & IS_CONTROL) aborting.delete(producerId);
    else if (!(attributes & IS_TRANSACTIONAL && aborting.has(producerId))) {
      await unpackBatch(batch, base, from, records);
    }
  }
  return { records, next };
}

async function unpackBatch(batch: Buffer, base: number, from: number, records: LogRecord[]): Promise<void> {
  const count = batch.readInt32BE(FIELD.count);
  let body = batch.subarray(FIELD.records);
  try {
    const codec = compression.lookupCodecByAttributes(batch.readInt16BE(FIELD.attributes));
    if (codec !== null && count > 0) body = await codec.decompress(body);
  } catch (error) {
    records.push(new LogRecord(Math.max(base, from), batch, batch, 0, -1, messageOf(error)));
    return;
  }
  readRecords(body, count, base, from, records);
}

function readRecords(body: Buffer, count: number, base: number, from: number, records: LogRecord[]): void {
  let at = 0;
  function varint(): number {
    let zigzag = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = body[at++];
      zigzag |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
  }

  for (let index = 0; index < count; index++) {
    const length = varint();
    const end = at + length;
    // Passes over the attributes and the timestamp.
    at++;
    varint();
    const offset = base + varint();
    const keyLength = varint();
    const keyStart = at;
    at += Math.max(keyLength, 0);
    const valueLength = varint();
    if (offset >= from) {
      const value = valueLength < 0 ? null : body.subarray(at, at + valueLength);
      records.push(new LogRecord(offset, value, body, keyStart, keyLength));
    }
    at = end;
  }
}
