import { createWriteStream } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { BasketflowError, messageOf } from "../../schemas/errors.js";

/** Writes a file, gzipped when its name ends in `.gz`. It has its name only once it is whole. */
export async function writeChunks(path: string, chunks: Iterable<Buffer | string>): Promise<void> {
  const partial = `${path}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = createWriteStream(partial, { highWaterMark: 1 << 22 });
    if (path.endsWith(".gz")) await pipeline(chunks, createGzip({ chunkSize: 1 << 20 }), file);
    else await pipeline(chunks, file);
    await rename(partial, path);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => undefined);
    const message = `Cannot write ${path} (${messageOf(cause)}); choose a writable folder with enough room.`;
    throw new BasketflowError("OUTPUT_FAILED", message, { cause });
  }
}

export function checkSampleSize(what: string, size: number, most: number): void {
  if (Number.isInteger(size) && size >= 1 && size <= most) return;
  const message = `A sample cannot have ${size} ${what}; give a whole number from 1 to ${most.toLocaleString("en")}.`;
  throw new BasketflowError("BAD_OPTION", message);
}
