const CHUNK_BYTES = 1 << 20;
/** More than any one step of a generator writes. */
const SPARE_BYTES = 1 << 14;
const TAB = 9;
const NEWLINE = 10;
const ZERO = 48;

/** Writes ASCII rows straight into a buffer: joining strings for fifty million rows is several times slower. */
export class RowWriter {
  private bytes: Buffer = Buffer.allocUnsafe(CHUNK_BYTES + SPARE_BYTES);
  private used: number = 0;

  get full(): boolean {
    return this.used >= CHUNK_BYTES;
  }

  text(ascii: string): this {
    const { bytes, used } = this;
    for (let i = 0; i < ascii.length; i++) bytes[used + i] = ascii.charCodeAt(i);
    this.used += ascii.length;
    return this;
  }

  /** A whole number below 2^31, padded with zeros to at least `width` digits. */
  number(value: number, width: number = 1): this {
    let digits = 1;
    for (let power = 10; power <= value; power *= 10) digits++;
    const end = this.used + Math.max(width, digits);
    for (let at = end - 1, rest = value | 0; at >= this.used; at--) {
      const tens = (rest / 10) | 0;
      this.bytes[at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    this.used = end;
    return this;
  }

  tab(): this {
    this.bytes[this.used++] = TAB;
    return this;
  }

  endRow(): void {
    this.bytes[this.used++] = NEWLINE;
  }

  take(): Buffer {
    const chunk = this.bytes.subarray(0, this.used);
    this.bytes = Buffer.allocUnsafe(this.bytes.length);
    this.used = 0;
    return chunk;
  }
}

/** The bytes of a file: its header, then whatever `write` adds for each index below `count`. */
export function* chunksOf(
  header: string,
  count: number,
  write: (out: RowWriter, index: number) => void,
): Generator<Buffer> {
  const out = new RowWriter();
  out.text(header).endRow();
  for (let index = 0; index < count; index++) {
    write(out, index);
    if (out.full) yield out.take();
  }
  yield out.take();
}
