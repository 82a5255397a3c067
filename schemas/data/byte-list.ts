import { roomFor, withRoom } from "./item-lists.js";

const NO_BYTES = Buffer.alloc(0);

export interface PlainBytes {
  readonly size: number;
  readonly starts: Int32Array;
  readonly bytes: Uint8Array;
}

/** Runs of bytes, numbered from 0 and kept off the heap: run `i` is `bytes[starts[i] .. starts[i + 1])`. */
export class ByteList {
  size: number = 0;
  starts: Int32Array = new Int32Array(16);
  /** Always a Buffer, which the package's types must not name: its users may lack Node's. */
  bytes: Uint8Array = NO_BYTES;

  append(from: Uint8Array, start: number, end: number): number {
    let used = this.starts[this.size];
    if (used + end - start > this.bytes.length) this.grow(used + end - start);
    if (this.size + 2 > this.starts.length) this.starts = withRoom(this.starts, this.size + 2);
    const { bytes } = this;
    for (let at = start; at < end; at++) bytes[used++] = from[at];
    this.starts[++this.size] = used;
    return this.size - 1;
  }

  /** Appends every run of another list, which may have come from another thread as plain data. */
  appendAll({ size, starts, bytes }: PlainBytes): this {
    const used = this.starts[this.size];
    if (used + starts[size] > this.bytes.length) this.grow(used + starts[size]);
    this.bytes.set(bytes.subarray(0, starts[size]), used);
    this.starts = withRoom(this.starts, this.size + size + 1);
    for (let run = 1; run <= size; run++) this.starts[++this.size] = used + starts[run];
    return this;
  }

  matches(run: number, other: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    let from = this.starts[run];
    if (this.starts[run + 1] - from !== end - start) return false;
    for (let at = start; at < end; at++) if (bytes[from++] !== other[at]) return false;
    return true;
  }

  text(run: number): string {
    return (this.bytes as Buffer).toString("utf8", this.starts[run], this.starts[run + 1]);
  }

  /** Moves the runs to a list that is just large enough, and keeps the room for more. */
  take(): ByteList {
    const taken = new ByteList();
    taken.size = this.size;
    taken.starts = this.starts.slice(0, this.size + 1);
    taken.bytes = Buffer.from(this.bytes.subarray(0, this.starts[this.size]));
    this.size = 0;
    return taken;
  }

  private grow(length: number): void {
    const old = this.bytes;
    this.bytes = Buffer.allocUnsafe(roomFor(Math.max(length, 64), old.length));
    this.bytes.set(old);
  }
}
