import type { Readable } from "node:stream";
import { decompress } from "./decompress.js";
import { HEAD_BYTES, Head } from "./head.js";
import type { InputFile } from "./input-file.js";
import { readError } from "./read-error.js";
import { within } from "./within.js";

/** How long a pipe that has sent a line may take to fill the head, before it is judged on what has come. */
const HEAD_WAIT_MS = 500;

/** Standard input or another pipe. What `head` takes from it is kept for `chunks`. */
export class PipedFile implements InputFile {
  readonly name: string;
  readonly size: null = null;
  readonly path: null = null;
  readonly rereadable: boolean = false;
  bytesRead: number = 0;
  private readonly stream: Readable;
  private readonly signal: AbortSignal | undefined;
  private readonly reader: AsyncIterator<Buffer>;
  private readonly peeked: Buffer[] = [];
  private waiting: Promise<IteratorResult<Buffer>> | null = null;
  private start: Promise<Buffer> | null = null;
  private closed: boolean = false;
  private readonly onAbort = (): void => void this.stream.destroy();

  constructor(name: string, stream: Readable, signal?: AbortSignal) {
    this.name = name;
    this.stream = stream;
    this.signal = signal;
    this.reader = decompress(name, bytesOf(stream));
    signal?.addEventListener("abort", this.onAbort, { once: true });
  }

  head(): Promise<Buffer> {
    this.start ??= this.peek();
    return this.start;
  }

  async *chunks(): AsyncGenerator<Buffer> {
    try {
      for (;;) {
        const next: Buffer | undefined = this.peeked.shift() ?? (await this.next()).value;
        if (next === undefined) return;
        this.bytesRead += next.length;
        yield next;
      }
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.signal?.removeEventListener("abort", this.onAbort);
    this.stream.destroy();
    await this.reader.return?.();
  }

  private async peek(): Promise<Buffer> {
    const head = new Head();
    let hasText = false;
    let deadline = Number.POSITIVE_INFINITY;
    while (!head.isFull) {
      const pending = this.next();
      const next = await within(pending, deadline - performance.now());
      if (next === null) this.waiting = pending;
      if (next === null || next.done) break;
      this.peeked.push(next.value);
      head.add(next.value);
      hasText ||= /[!-~]/.test(next.value.toString("latin1"));
      if ((hasText && next.value.includes(10)) || head.length >= HEAD_BYTES)
        deadline = Math.min(deadline, performance.now() + HEAD_WAIT_MS);
    }
    return head.bytes;
  }

  private async next(): Promise<IteratorResult<Buffer>> {
    const pending = this.waiting ?? this.reader.next();
    this.waiting = null;
    try {
      return await pending;
    } catch (error) {
      this.signal?.throwIfAborted();
      throw this.closed
        ? new DOMException("The input was closed", "AbortError")
        : readError(this.name, error);
    }
  }
}

/** A program's stream may give text. */
async function* bytesOf(stream: Readable): AsyncGenerator<Buffer> {
  for await (const chunk of stream) yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
}
