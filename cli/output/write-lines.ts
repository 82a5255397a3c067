import type { Writable } from "node:stream";
import { isReaderGone, outputFailed } from "../../infra/shared-file.js";

/** About the size of a pipe's buffer: one system call carries hundreds of rows. */
const CHUNK_LENGTH = 1 << 16;
const closed: WeakSet<Writable> = new WeakSet();

function ignore(): void {}

/**
 * Writes each line and a line break, making no more of them until the stream has taken the last chunk.
 * When the reader of standard output has left, as `head` does, the process ends with status 0.
 */
export async function writeLines(lines: Iterable<string>, stream: Writable = process.stdout): Promise<void> {
  // The write callback gets the error; without a listener the event would be an uncaught exception too.
  if (!stream.listeners("error").includes(ignore)) stream.on("error", ignore);
  let chunk = "";
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    await writeChunk(chunk, stream);
    if (closed.has(stream)) return;
    chunk = "";
  }
  if (chunk !== "") await writeChunk(chunk, stream);
}

async function writeChunk(chunk: string, stream: Writable): Promise<void> {
  if (closed.has(stream)) return;
  try {
    await new Promise<void>((resolve, reject) => {
      stream.write(chunk, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    if (!isReaderGone(error)) throw outputFailed(error);
    if (stream === process.stdout) process.exit(0);
    closed.add(stream);
  }
}
