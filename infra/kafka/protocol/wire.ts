/// <reference path="./internals.d.ts" />
import Encoder from "kafkajs/src/protocol/encoder.js";

// From some version on, each of Kafka's messages is "flexible": lengths are varints, one higher so that
// zero means null, and every structure ends in tagged fields. These two classes hide the difference.

const UUID_BYTES = 16;

export class WireWriter extends Encoder {
  private readonly parts: Buffer[] = [];
  private takenUpTo: number = 0;

  constructor(private readonly isFlexible: boolean) {
    super();
  }

  string(text: string | null): this {
    const bytes = Buffer.from(text ?? "");
    const length = text === null ? -1 : bytes.length;
    return (this.isFlexible ? this.writeUVarInt(length + 1) : this.writeInt16(length)).writeBuffer(bytes);
  }

  /** They are not copied, and must stay as they are until they have been sent. */
  bytes(bytes: Buffer): this {
    this.count(bytes.length).finish().push(bytes);
    return this;
  }

  /** All that has been written, in pieces. */
  finish(): Buffer[] {
    this.parts.push(this.buffer.subarray(this.takenUpTo));
    this.takenUpTo = this.buffer.length;
    return this.parts;
  }

  uuid(id: string | null): this {
    return this.writeBuffer(id === null ? Buffer.alloc(UUID_BYTES) : Buffer.from(id, "base64url"));
  }

  count(length: number): this {
    return this.isFlexible ? this.writeUVarInt(length + 1) : this.writeInt32(length);
  }

  structs<T>(items: readonly T[], write: (item: T) => void): this {
    this.count(items.length);
    for (const item of items) {
      write(item);
      this.endStruct();
    }
    return this;
  }

  endStruct(): this {
    return this.isFlexible ? this.writeUVarInt(0) : this;
  }
}

export class WireReader {
  private at: number = 0;

  constructor(
    private readonly buffer: Buffer,
    private readonly isFlexible: boolean,
  ) {}

  /** Moves on, and gives the place that it left. */
  skip(length: number): number {
    if (this.at + length > this.buffer.length) throw new Error("its answer is cut short");
    this.at += length;
    return this.at - length;
  }

  int16(): number {
    return this.buffer.readInt16BE(this.skip(2));
  }

  int32(): number {
    return this.buffer.readInt32BE(this.skip(4));
  }

  int64(): bigint {
    return this.buffer.readBigInt64BE(this.skip(8));
  }

  /** Null reads as empty, here and in `bytes` and the lists. */
  string(): string {
    return this.take(this.isFlexible ? this.varint() - 1 : this.int16()).toString();
  }

  bytes(): Buffer {
    return this.take(this.count());
  }

  /** As Kafka's tools print it. All zeros means none. */
  uuid(): string | null {
    const id = this.take(UUID_BYTES);
    return id.some((byte) => byte !== 0) ? id.toString("base64url") : null;
  }

  skipInt32s(): void {
    this.skip(4 * Math.max(this.count(), 0));
  }

  structs<T>(read: () => T): T[] {
    const items: T[] = [];
    for (let left = this.count(); left > 0; left--) {
      items.push(read());
      this.endStruct();
    }
    return items;
  }

  endStruct(): void {
    for (let tags = this.isFlexible ? this.varint() : 0; tags > 0; tags--) {
      this.varint();
      this.skip(this.varint());
    }
  }

  private take(length: number): Buffer {
    return this.buffer.subarray(this.skip(Math.max(length, 0)), this.at);
  }

  private count(): number {
    return this.isFlexible ? this.varint() - 1 : this.int32();
  }

  private varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.buffer[this.skip(1)];
      value += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return value;
    }
  }
}
