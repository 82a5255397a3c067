import type { LogRecord } from "./log-record.js";
import { type OpenBatch, RecordWalker } from "./record-walker.js";

/** What one fetch gave. Its records stay bytes, unless they are asked for as objects. */
export class Fetched {
  private made: LogRecord[] | null = null;

  constructor(
    /** Empty when the partition was quiet. */
    readonly batches: readonly OpenBatch[],
    /** The offset after these records. */
    readonly next: number,
    /** Where the log ended when they were fetched. */
    readonly end: number,
  ) {}

  walk(): RecordWalker {
    return new RecordWalker(this.batches);
  }

  get records(): readonly LogRecord[] {
    if (this.made !== null) return this.made;
    this.made = [];
    for (const walker = this.walk(); walker.next(); ) this.made.push(walker.record());
    return this.made;
  }

  /** The record at an offset that this fetch holds. */
  readonly recordAt = (offset: number): LogRecord => {
    const { records } = this;
    let low = 0;
    for (let high = records.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (records[middle].offset < offset) low = middle + 1;
      else high = middle;
    }
    return records[low];
  };
}
