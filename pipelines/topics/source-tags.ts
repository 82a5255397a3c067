import { RecordCursor } from "../../infra/kafka/log/log-record.js";
import type { SourceMark } from "../../operators/messages.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";

// In `<job>.rows`, the header that signs a record also says where in the user's topic it is from, as varints:
// the partition and the offset, and in a watermark then how many partitions there were.

export type SourcePlace = Pick<SourceMark, "partition" | "offset">;

/** Rows that wait for other sources must not hold on to all that was fetched with them. */
export function placesIn(partition: number): (offset: number) => SourcePlace {
  return (offset) => ({ partition, offset });
}

const tag = new ByteWriter();

/** Good until the next call, as is `markTag`. */
export function rowTag(partition: number, offset: number): ByteWriter {
  return tag.clear().varint(partition).varint(offset);
}

export function markTag({ partition, offset, partitions }: SourceMark): ByteWriter {
  return rowTag(partition, offset).varint(partitions);
}

/** Reads one tag after another, and makes no object for any. */
export class TagReader extends RecordCursor implements SourceMark {
  partition: number = 0;
  offset: number = 0;
  partitions: number = 0;

  constructor() {
    super(Buffer.alloc(0), 0);
  }

  /** False if `bytes[start .. end)` is no such tag. */
  read(bytes: Buffer, start: number, end: number): boolean {
    this.bytes = bytes;
    this.at = start;
    this.partition = this.varint();
    this.offset = this.varlong();
    this.partitions = this.at < end ? this.varint() : 0;
    return start < end && this.at === end && this.partition >>> 16 === 0 && this.partitions >>> 16 === 0;
  }
}
