import { LogRecord, RecordCursor } from "./log-record.js";

/** A record batch whose records are unpacked, and are still bytes. */
export interface OpenBatch {
  readonly body: Buffer;
  readonly count: number;
  readonly firstOffset: number;
  /** The records before this offset were not asked for. */
  readonly from: number;
  readonly baseTime: number;
  /** Whether the broker's time, `baseTime`, stands for those in the records. */
  readonly isStamped: boolean;
  /** Why it cannot be unpacked. It then counts as one record, whose value is the whole batch. */
  readonly damage: string | null;
}

/** Stands on one record after another, and says where its value lies. It makes no object until `record`. */
export class RecordWalker extends RecordCursor {
  offset: number = -1;
  timestamp: number = -1;
  /** The value is `bytes[valueAt .. valueEnd)`, which is empty where it is null or damaged. */
  valueAt: number = 0;
  valueEnd: number = 0;
  headerAt: number = 0;
  headerEnd: number = 0;
  private isNull: boolean = false;
  private keyAt: number = 0;
  private recordEnd: number = 0;
  private left: number = 0;
  private index: number = -1;

  constructor(private readonly batches: readonly OpenBatch[]) {
    super(Buffer.alloc(0), 0);
  }

  /** False when there are no more. */
  next(): boolean {
    for (;;) {
      while (this.left === 0) if (!this.enterNextBatch()) return false;
      const batch = this.batches[this.index];
      this.left--;
      if (batch.damage !== null) return this.standOnDamage(batch);
      this.at = this.recordEnd;
      this.recordEnd = this.varint() + this.at;
      // Passes over the record's attributes, which are unused.
      this.at++;
      const timeDelta = this.varlong();
      this.offset = batch.firstOffset + this.varint();
      if (this.offset < batch.from) continue;
      this.timestamp = batch.isStamped ? batch.baseTime : batch.baseTime + timeDelta;
      this.keyAt = this.at;
      this.skipField();
      const length = this.varint();
      this.isNull = length < 0;
      this.valueAt = this.at;
      this.valueEnd = Math.min(this.at + Math.max(length, 0), this.bytes.length);
      return true;
    }
  }

  /** Whether the record's `header` of that name would not be null. It is then `bytes[headerAt .. headerEnd)`. */
  hasHeader(name: string): boolean {
    this.at = this.valueEnd;
    let isFound = false;
    for (let left = this.varint(); left > 0; left--) {
      const isNamed = this.skipFieldIs(name);
      const length = this.varint();
      if (length > 0) this.at += length;
      if (!isNamed) continue;
      isFound = length >= 0;
      this.headerAt = this.at - length;
      this.headerEnd = this.at;
    }
    return isFound;
  }

  record(): LogRecord {
    const { offset, timestamp, bytes } = this;
    const { damage } = this.batches[this.index];
    if (damage !== null) return LogRecord.damaged(offset, timestamp, bytes, damage);
    const value = this.isNull ? null : bytes.subarray(this.valueAt, this.valueEnd);
    return new LogRecord(offset, timestamp, value, bytes, this.keyAt);
  }

  private enterNextBatch(): boolean {
    if (this.index + 1 === this.batches.length) return false;
    const { body, count } = this.batches[++this.index];
    [this.bytes, this.left, this.recordEnd] = [body, count, 0];
    return true;
  }

  private standOnDamage({ firstOffset, from, baseTime }: OpenBatch): true {
    [this.offset, this.timestamp] = [Math.max(firstOffset, from), baseTime];
    this.valueAt = this.valueEnd = this.bytes.length;
    return true;
  }
}
