/** How much of a file's start is looked at to work out what it is. */
export const HEAD_BYTES = 64 * 1024;
/** A table with a column for each item may need more, for its header and a few rows. */
const FEWEST_LINES = 5;
export const MOST_HEAD_BYTES = 2 * 1024 * 1024;
const [LF, CR] = [10, 13];

/** Gathers the start of a file. Where it ends does not depend on the sizes of the chunks. */
export class Head {
  length: number = 0;
  private readonly chunks: Buffer[] = [];
  private lines: number = 0;
  private end: number = MOST_HEAD_BYTES;
  private isInLine: boolean = false;

  static async of(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
    const head = new Head();
    for await (const chunk of chunks) if (head.add(chunk).isFull) break;
    return head.bytes;
  }

  get isFull(): boolean {
    return this.length >= this.end;
  }

  get bytes(): Buffer {
    return Buffer.concat(this.chunks, Math.min(this.length, this.end));
  }

  add(chunk: Buffer): this {
    for (let at = 0; at < chunk.length && this.lines < FEWEST_LINES; at++) {
      const isEnd = chunk[at] === LF || chunk[at] === CR;
      if (isEnd && this.isInLine && ++this.lines === FEWEST_LINES)
        this.end = Math.min(Math.max(HEAD_BYTES, this.length + at + 1), MOST_HEAD_BYTES);
      // In UTF-16 a zero stands between the two.
      if (chunk[at] !== 0) this.isInLine = !isEnd;
    }
    this.chunks.push(chunk);
    this.length += chunk.length;
    return this;
  }
}
