import { ByteWriter } from "../../../schemas/data/byte-writer.js";
import { COMPRESSIONS, type Compression } from "../../../schemas/data/compression.js";
import { type Bytes, copyBytes, wordsOf } from "../../../schemas/data/words.js";
import { loadCodec } from "../codecs/load-codec.js";
import { FIELD, LENGTH_PREFIX_BYTES, MAGIC } from "./batch-layout.js";
import { crc32c } from "./crc32c.js";

/** The most that a record takes beside its key, its value and its tag. */
export const RECORD_OVERHEAD_BYTES = 24;

export const NO_BYTES: Bytes = new ByteWriter();

/** Writes records straight into a record batch. kafkajs's own encoder makes several buffers for each. */
export class BatchWriter {
  bytes: Buffer;
  words: DataView;
  length: number = FIELD.records;
  count: number = 0;

  constructor(expectedBytes: number) {
    this.bytes = Buffer.allocUnsafe(FIELD.records + expectedBytes);
    this.words = wordsOf(this.bytes);
  }

  /**
   * Writes all of a record but its value, and returns the place in `bytes` that is left for that. A tag is a
   * header with an ASCII name, and a length of -1 a null value.
   */
  add(key: Bytes | null, valueLength: number, tag: string = "", tagValue: Bytes = NO_BYTES): number {
    const keyLength = key === null ? -1 : key.length;
    const fields =
      fieldBytes(keyLength) +
      fieldBytes(valueLength) +
      (tag === "" ? 0 : fieldBytes(tag.length) + fieldBytes(tagValue.length));
    // The attributes, the timestamp's delta and the number of headers are a byte each.
    const size = 3 + varintBytes(this.count) + fields;
    if (this.length + size + 5 > this.bytes.length) this.grow(size + 5);
    const { bytes } = this;
    let at = writeVarint(bytes, this.length, size);
    bytes[at++] = 0;
    bytes[at++] = 0;
    at = writeVarint(bytes, writeVarint(bytes, at, this.count++), keyLength);
    const valueAt = writeVarint(
      bytes,
      key === null ? at : copyBytes(key, 0, keyLength, this, at),
      valueLength,
    );
    at = writeVarint(bytes, valueAt + Math.max(valueLength, 0), tag === "" ? 0 : 1);
    if (tag !== "") {
      at = writeVarint(bytes, at, tag.length);
      for (let n = 0; n < tag.length; n++) bytes[at++] = tag.charCodeAt(n);
      at = copyBytes(tagValue, 0, tagValue.length, this, writeVarint(bytes, at, tagValue.length));
    }
    this.length = at;
    return valueAt;
  }

  seal(timestamp: number): Buffer {
    return this.withHeader(this.bytes.subarray(0, this.length), timestamp, "none");
  }

  /** A batch that compression would only lengthen is left as it is, so that it stays within a broker's limit. */
  async sealCompressed(timestamp: number, compression: Compression): Promise<Buffer> {
    if (compression === "none") return this.seal(timestamp);
    const records = this.bytes.subarray(FIELD.records, this.length);
    const packed = await (await loadCodec(compression)).compress(records);
    if (packed.length >= records.length) return this.seal(timestamp);
    return this.withHeader(Buffer.concat([Buffer.alloc(FIELD.records), packed]), timestamp, compression);
  }

  private withHeader(batch: Buffer, timestamp: number, compression: Compression): Buffer {
    batch.fill(0, 0, FIELD.records);
    batch.writeInt32BE(batch.length - LENGTH_PREFIX_BYTES, FIELD.length);
    batch[FIELD.magic] = MAGIC;
    batch.writeInt16BE(COMPRESSIONS.indexOf(compression), FIELD.attributes);
    batch.writeInt32BE(this.count - 1, FIELD.lastOffsetDelta);
    for (const field of [FIELD.firstTimestamp, FIELD.maxTimestamp])
      batch.writeBigInt64BE(BigInt(timestamp), field);
    // Minus one for the producer's id, epoch and sequence: it is neither idempotent nor transactional.
    batch.fill(0xff, FIELD.producerId, FIELD.count);
    batch.writeInt32BE(this.count, FIELD.count);
    batch.writeUInt32BE(crc32c(batch.subarray(FIELD.attributes)), FIELD.crc);
    return batch;
  }

  private grow(more: number): void {
    const old = this.bytes;
    this.bytes = Buffer.allocUnsafe(2 * old.length + more);
    this.words = wordsOf(this.bytes);
    old.copy(this.bytes, 0, 0, this.length);
  }
}

function fieldBytes(length: number): number {
  return length < 0 ? 1 : varintBytes(length) + length;
}

function varintBytes(size: number): number {
  return ((39 - Math.clz32(size)) / 7) | 0;
}

function writeVarint(bytes: Buffer, start: number, value: number): number {
  let at = start;
  let zigzag = (value << 1) ^ (value >> 31);
  for (; zigzag > 0x7f; zigzag >>>= 7) bytes[at++] = zigzag | 0x80;
  bytes[at++] = zigzag;
  return at;
}
