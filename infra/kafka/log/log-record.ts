const NO_BYTES = Buffer.alloc(0);

/** Walks the varints of a batch's records. */
export class RecordCursor {
  constructor(
    public bytes: Buffer,
    public at: number,
  ) {}

  varint(): number {
    let zigzag = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at++];
      zigzag |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
  }

  /** By multiplying, as shifts stop at 32 bits: a delta of 25 days is past them. */
  varlong(): number {
    let byte = this.bytes[this.at++];
    const isNegative = byte & 1;
    let size = (byte & 0x7f) >> 1;
    for (let scale = 64; byte & 0x80; scale *= 128) {
      byte = this.bytes[this.at++];
      size += (byte & 0x7f) * scale;
    }
    return isNegative ? -size - 1 : size;
  }

  /** Bytes that follow their length, which is -1 for null. */
  field(): Buffer | null {
    const length = this.varint();
    if (length <= 0) return length < 0 ? null : NO_BYTES;
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  /** Passes over a field, and says whether it was this text. A string is made only of what is not ASCII. */
  skipFieldIs(text: string): boolean {
    const length = this.varint();
    const { bytes, at } = this;
    if (length > 0) this.at += length;
    for (let n = 0; n < length; n++) {
      if (bytes[at + n] >= 0x80) return bytes.toString("utf8", at, this.at) === text;
      if (bytes[at + n] !== text.charCodeAt(n)) return false;
    }
    return length === text.length;
  }

  skipField(): void {
    const length = this.varint();
    if (length > 0) this.at += length;
  }
}

/** A null key, a null value and no headers. */
const NO_FIELDS = Buffer.of(1, 1, 0);

/** The key and the headers stay in the batch until they are asked for, which they seldom are. */
export class LogRecord {
  constructor(
    readonly offset: number,
    /** In epoch milliseconds: the producer's, or the broker's in a LogAppendTime topic. -1 if it has none. */
    readonly timestamp: number,
    readonly value: Buffer | null,
    private readonly bytes: Buffer = NO_FIELDS,
    private readonly keyAt: number = 0,
    /** Set on the one record that stands for a batch that cannot be unpacked. */
    readonly damage: string | null = null,
  ) {}

  static damaged(offset: number, timestamp: number, batch: Buffer, damage: string): LogRecord {
    return new LogRecord(offset, timestamp, batch, NO_FIELDS, 0, damage);
  }

  get key(): Buffer | null {
    return new RecordCursor(this.bytes, this.keyAt).field();
  }

  /** The last header of that name, as Kafka's own clients take it. */
  header(name: string): Buffer | null {
    const cursor = new RecordCursor(this.bytes, this.keyAt);
    cursor.skipField();
    cursor.skipField();
    let found: Buffer | null = null;
    for (let left = cursor.varint(); left > 0; left--) {
      if (cursor.skipFieldIs(name)) found = cursor.field();
      else cursor.skipField();
    }
    return found;
  }
}
