import { type FileReadResult, open } from "node:fs/promises";
import { decompress } from "./decompress.js";
import { HEAD_BYTES, Head } from "./head.js";
import { CHUNK_BYTES, type InputFile } from "./input-file.js";
import { readError } from "./read-error.js";

/** Opens the stored bytes afresh, to be read about `chunkBytes` at a time. */
export type OpenBytes = (chunkBytes: number) => AsyncIterable<Buffer>;

/** A file that can be read again, so it holds nothing open between reads. */
export class StoredFile implements InputFile {
  readonly name: string;
  readonly size: number;
  readonly path: string | null;
  readonly rereadable: boolean = true;
  bytesRead: number = 0;
  private readonly openBytes: OpenBytes;
  private readonly readers: Set<AsyncGenerator<Buffer>> = new Set();

  constructor(name: string, size: number, path: string | null, openBytes: OpenBytes) {
    this.name = name;
    this.size = size;
    this.path = path;
    this.openBytes = openBytes;
  }

  head(): Promise<Buffer> {
    return Head.of(this.read(this.openBytes(HEAD_BYTES)));
  }

  chunks(): AsyncIterable<Buffer> {
    return this.read(this.counted());
  }

  async close(): Promise<void> {
    await Promise.all([...this.readers].map((reader) => reader.return(undefined)));
  }

  private async *counted(): AsyncGenerator<Buffer> {
    this.bytesRead = 0;
    for await (const chunk of this.openBytes(CHUNK_BYTES)) {
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }

  private async *read(stored: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const reader = decompress(this.name, stored);
    this.readers.add(reader);
    try {
      yield* reader;
    } catch (error) {
      throw readError(this.name, error);
    } finally {
      this.readers.delete(reader);
    }
  }
}

export async function* diskBytes(
  path: string,
  chunkBytes: number,
  from: number = 0,
  to: number = Infinity,
): AsyncGenerator<Buffer> {
  const handle = await open(path);
  let place = from;
  const readNext = (): Promise<FileReadResult<Buffer>> =>
    handle.read(Buffer.allocUnsafeSlow(chunkBytes), 0, Math.min(chunkBytes, to - place), place);
  try {
    for (let next = readNext(); ; ) {
      const { buffer, bytesRead } = await next;
      if (bytesRead === 0) return;
      place += bytesRead;
      // The next chunk is read while this one is used. Nobody may wait for it, and closing the file does.
      next = readNext();
      next.catch(() => {});
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}
