import { roomFor } from "./item-lists.js";
import { wordsOf } from "./words.js";

/** Writes into one buffer that grows. Cleared and used again, it spares a key a buffer of its own. */
export class ByteWriter {
  bytes: Buffer = Buffer.allocUnsafe(256);
  words: DataView = wordsOf(this.bytes);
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

  copy(from: Uint8Array, start: number, end: number): this {
    this.reserve(end - start);
    const { bytes } = this;
    let { length } = this;
    for (let at = start; at < end; at++) bytes[length++] = from[at];
    this.length = length;
    return this;
  }

  /** The digits of a whole number from 0 to 2^31. */
  decimal(value: number): this {
    this.reserve(10);
    let end = this.length + 1;
    for (let power = 10; power <= value; power *= 10) end++;
    for (let at = end - 1, rest = value; at >= this.length; rest = (rest / 10) | 0)
      this.bytes[at--] = 48 + (rest % 10);
    this.length = end;
    return this;
  }

  /** A whole number, as Avro writes an int or a long. */
  varint(value: number): this {
    this.reserve(8);
    // The sign goes in the first byte alone: twice the number might not be exact.
    const size = value < 0 ? -value - 1 : value;
    let byte = ((size & 0x3f) << 1) | (value < 0 ? 1 : 0);
    for (let rest = Math.floor(size / 0x40); rest > 0; rest = Math.floor(rest / 0x80)) {
      this.bytes[this.length++] = byte | 0x80;
      byte = rest & 0x7f;
    }
    this.bytes[this.length++] = byte;
    return this;
  }

  /** As Avro writes one: its length, then its bytes. It is first taken for ASCII, whose length is known. */
  string(text: string): this {
    const start = this.length;
    const textAt = this.varint(text.length).length;
    if (this.text(text).length === textAt + text.length) return this;
    const size = this.length - textAt;
    this.length = start;
    return this.varint(size).text(text);
  }

  toString(): string {
    return this.bytes.toString("utf8", 0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const old = this.bytes;
    this.bytes = Buffer.allocUnsafe(roomFor(this.length + more, old.length));
    this.words = wordsOf(this.bytes);
    old.copy(this.bytes, 0, 0, this.length);
  }
}
