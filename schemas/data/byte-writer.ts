import { roomFor } from "./item-lists.js";

/** Writes into one buffer that grows. Cleared and used again, it spares a key a buffer of its own. */
export class ByteWriter {
  bytes: Buffer = Buffer.allocUnsafe(256);
  length: number = 0;

  clear(): this {
    this.length = 0;
    return this;
  }

  byte(value: number): this {
    this.reserve(1);
    this.bytes[this.length++] = value;
    return this;
  }

  /** In UTF-8. Ids are short and mostly ASCII, for which a loop is quicker than a call into the engine. */
  text(text: string): this {
    this.reserve(3 * text.length);
    const { bytes, length } = this;
    let all = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      bytes[length + at] = code;
      all |= code;
    }
    this.length += all < 0x80 ? text.length : bytes.write(text, length);
    return this;
  }

  /** A whole number that is not negative, as Avro writes an int or a long. */
  varint(value: number): this {
    this.reserve(8);
    let rest = 2 * value;
    for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) this.bytes[this.length++] = (rest & 0x7f) | 0x80;
    this.bytes[this.length++] = rest;
    return this;
  }

  /** As Avro writes one: its length, then its bytes. */
  string(text: string): this {
    return this.varint(Buffer.byteLength(text)).text(text);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const old = this.bytes;
    this.bytes = Buffer.allocUnsafe(roomFor(this.length + more, old.length));
    old.copy(this.bytes, 0, 0, this.length);
  }
}
