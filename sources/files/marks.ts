import { FIND_MARKS_CODE } from "./find-marks-code.js";
import { type Kernel, startKernel } from "./wasm.js";

const LF = 10;
const QUOTE = 34;
/** Small enough that the text and its marks stay in the processor's cache until they have been used. */
const SLICE_BYTES = 1 << 15;
const MARKS_AT = SLICE_BYTES + 64;
/** Less than this is done before the kernel would have started. */
const BYTES_WORTH_THE_KERNEL = 1 << 18;

interface Finder {
  findMarks(end: number, out: number, separator: number, base: number): number;
}

/** The places of the separators, line feeds and quotes in some CSV, so that its parser need look at no other byte. */
class Marks {
  /** Those that come next are `places[cursor .. count)`. */
  places: Int32Array = new Int32Array(SLICE_BYTES);
  cursor: number = 0;
  count: number = 0;
  private bytes: Uint8Array = new Uint8Array(0);
  private separator: number = 0;
  /** The marks of the bytes between these are in `places`. */
  private from: number = 0;
  private upTo: number = 0;
  /** Null where it cannot start, as under a limit on address space. */
  private kernel: (Finder & { readonly text: Uint8Array }) | null | undefined;

  /** Makes `next` go on from `start`. The bytes must not change while they are read. */
  seek(bytes: Uint8Array, start: number, separator: number): void {
    if (bytes === this.bytes && separator === this.separator && start >= this.from && start < this.upTo) {
      while (this.cursor > 0 && this.places[this.cursor - 1] >= start) this.cursor--;
      while (this.cursor < this.count && this.places[this.cursor] < start) this.cursor++;
      return;
    }
    [this.bytes, this.separator] = [bytes, separator];
    this.from = this.upTo = start;
    this.cursor = this.count = 0;
  }

  /** The place of the next mark, or the length of the bytes if there is none. */
  next(): number {
    return this.cursor < this.count ? this.places[this.cursor++] : this.findMore();
  }

  /**
   * Takes a line that has no quote at once, and writes where its fields start and end. Returns how many there are,
   * or 0 for any other line, of which nothing is taken.
   */
  splitPlainLine(start: number, starts: number[], ends: number[]): number {
    const { bytes, places, count, separator } = this;
    for (let cursor = this.cursor, field = 0, at = start; cursor < count; ) {
      const mark = places[cursor++];
      starts[field] = at;
      ends[field++] = mark;
      at = mark + 1;
      if (bytes[mark] === separator) continue;
      if (bytes[mark] === QUOTE) break;
      this.cursor = cursor;
      return field;
    }
    return 0;
  }

  private findMore(): number {
    const { bytes } = this;
    if (this.kernel === undefined && bytes.length > BYTES_WORTH_THE_KERNEL) this.start();
    while (this.upTo < bytes.length) {
      this.from = this.upTo;
      this.upTo = Math.min(this.from + SLICE_BYTES, bytes.length);
      this.count = this.findIn(bytes.subarray(this.from, this.upTo));
      this.cursor = 0;
      if (this.count > 0) return this.places[this.cursor++];
    }
    return bytes.length;
  }

  private findIn(slice: Uint8Array): number {
    const { kernel, separator, from, places } = this;
    if (kernel) {
      kernel.text.set(slice);
      kernel.text.fill(0xff, slice.length, slice.length + 32);
      return (kernel.findMarks(slice.length, MARKS_AT, separator, from) - MARKS_AT) >> 2;
    }
    let count = 0;
    for (let at = 0; at < slice.length; at++)
      if (slice[at] === separator || slice[at] === LF || slice[at] === QUOTE) places[count++] = from + at;
    return count;
  }

  private start(): void {
    try {
      const { memory, findMarks }: Kernel<Finder> = startKernel(FIND_MARKS_CODE);
      this.kernel = { findMarks, text: new Uint8Array(memory.buffer, 0, MARKS_AT) };
      this.places = new Int32Array(memory.buffer, MARKS_AT, SLICE_BYTES);
    } catch {
      this.kernel = null;
    }
  }
}

/** One serves every parser, as each seeks before a record and is not interrupted within it. */
export const MARKS: Marks = new Marks();
