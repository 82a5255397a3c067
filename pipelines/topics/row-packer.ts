import { BatchWriter, NO_BYTES, RECORD_OVERHEAD_BYTES } from "../../infra/kafka/log/batch-writer.js";
import { murmur2 } from "../../infra/kafka/murmur2.js";
import { type PackedBatch, REQUEST_BYTES } from "../../infra/kafka/producer.js";
import { SIGNATURE } from "../../infra/registry/codec.js";
import type { Key } from "../../operators/state/basket-ids.js";
import type { ByteList } from "../../schemas/data/byte-list.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import type { Compression } from "../../schemas/data/compression.js";
import { type Bytes, copyBytes, type Worded, wordsOf } from "../../schemas/data/words.js";
import { FORMAT_VERSION } from "../../schemas/wire/records.js";

/** Rows as record batches, with what they hold. */
export interface PackedRows {
  /** Each fits in one request. */
  readonly requests: readonly (readonly PackedBatch[])[];
  /** How many go to each partition. */
  readonly records: Int32Array;
  readonly valueBytes: number;
}

const KIND_ROW = 0;
/** A basket is a set, so one that would pass a broker's limit can go in several records. */
const PACKED_BYTES = 200_000;

/** Writes ROW records, in the bytes of schemas/avro/row.avsc, straight into a record batch for each partition. */
export class RowPacker {
  private requests: (BatchWriter | undefined)[][] = [];
  private requestBytes: number = 0;
  private valueBytes: number = 0;
  /** How long each partition's last batch was, so that the next need not grow. */
  private readonly lastBytes: Int32Array;
  private readonly key: ByteWriter = new ByteWriter();
  /** What each row of the basket opens with, and after it the last row's number of items. */
  private readonly head: ByteWriter = new ByteWriter();
  private items: Worded = new ByteWriter();
  private headBytes: number = 0;
  private partition: number = 0;

  /** `header` is the framing of each value. */
  constructor(
    private readonly header: Buffer,
    private readonly partitions: number,
    private readonly compression: Compression,
  ) {
    this.lastBytes = new Int32Array(partitions);
  }

  /** Later rows are of this basket. Returns the hash of its id, which chooses the partition. */
  beginBasket(basket: Key, time: number | null): number {
    const { bytes, length } = this.key.clear().copy(basket.bytes, basket.start, basket.end);
    const head = this.head.clear().copy(this.header, 0, this.header.length);
    head.varint(FORMAT_VERSION).varint(KIND_ROW).varint(length).copy(bytes, 0, length);
    if (time === null) head.varint(0);
    else head.varint(1).varint(time);
    this.headBytes = head.length;
    const hash = murmur2(bytes, 0, length);
    this.partition = hash % this.partitions;
    return hash;
  }

  /** One record, or as few as fit, with the runs `numbers[from .. to)` of `items`, each an encoded Item. */
  addRow(items: ByteList, numbers: Int32Array, from: number, to: number, tag: Bytes = NO_BYTES): void {
    const { starts } = items;
    if (this.items.bytes !== items.bytes) this.items = { bytes: items.bytes, words: wordsOf(items.bytes) };
    let end = from;
    let itemBytes = 0;
    for (; end < to && itemBytes <= PACKED_BYTES; end++)
      itemBytes += starts[numbers[end] + 1] - starts[numbers[end]];
    const { head, key } = this;
    head.length = this.headBytes;
    if (end > from) head.varint(end - from);
    // A zero ends the items, and another stands for a null `job`.
    const size = head.length + itemBytes + 2;
    const batch = this.batchWithRoomFor(this.partition, key.length + size + tag.length);
    const valueAt = batch.add(key, size, SIGNATURE, tag);
    const { bytes } = batch;
    let at = copyBytes(head, 0, head.length, batch, valueAt);
    for (let n = from; n < end; n++)
      at = copyBytes(this.items, starts[numbers[n]], starts[numbers[n] + 1], batch, at);
    bytes[at] = 0;
    bytes[at + 1] = 0;
    this.valueBytes += size;
    if (end < to) this.addRow(items, numbers, end, to, tag);
  }

  /** A record with no key, to every partition. */
  addMarker(value: Buffer, tag: Bytes): void {
    for (let partition = 0; partition < this.partitions; partition++) {
      const batch = this.batchWithRoomFor(partition, value.length + tag.length);
      const valueAt = batch.add(null, value.length, SIGNATURE, tag);
      batch.bytes.set(value, valueAt);
    }
  }

  /** The rows since the last call. */
  async take(timestamp: number): Promise<PackedRows> {
    const { requests, valueBytes } = this;
    [this.requests, this.valueBytes] = [[], 0];
    const records = new Int32Array(this.partitions);
    const seal = (writer: BatchWriter | undefined, partition: number): Promise<PackedBatch>[] => {
      if (writer === undefined) return [];
      records[partition] += writer.count;
      this.lastBytes[partition] = writer.length;
      return [writer.sealCompressed(timestamp, this.compression).then((batch) => ({ partition, batch }))];
    };
    const sealed = await Promise.all(requests.map((writers) => Promise.all(writers.flatMap(seal))));
    return { requests: sealed, records, valueBytes };
  }

  private batchWithRoomFor(partition: number, fieldBytes: number): BatchWriter {
    const { requests } = this;
    const bytes = RECORD_OVERHEAD_BYTES + fieldBytes;
    this.requestBytes += bytes;
    if (requests.length === 0 || this.requestBytes > REQUEST_BYTES) {
      requests.push(new Array(this.partitions));
      this.requestBytes = bytes;
    }
    const writers = requests[requests.length - 1];
    writers[partition] ??= new BatchWriter(Math.ceil(1.25 * this.lastBytes[partition]));
    return writers[partition];
  }
}
