import zlib from "node:zlib";
import yauzl, { type Entry } from "yauzl";
import { BasketflowError } from "../../schemas/errors.js";
import type { InputFile } from "./input-file.js";
import { readError } from "./read-error.js";
import { StoredFile } from "./stored-file.js";

/** Every file in a zip archive, named `archive.zip/entry`, in the archive's order. */
export async function zipEntries(path: string): Promise<InputFile[]> {
  const entries: Entry[] = [];
  try {
    for await (const entry of (await yauzl.openPromise(path)).eachEntry()) entries.push(entry);
  } catch (error) {
    throw readError(path, error);
  }
  if (entries.some((entry) => !entry.canDecodeFileData())) {
    throw new BasketflowError(
      "BAD_INPUT",
      `${path} is encrypted or not compressed with deflate; unzip it first`,
    );
  }
  return entries
    .filter((entry) => !entry.fileName.endsWith("/"))
    .map(
      (entry) =>
        new StoredFile(`${path}/${entry.fileName}`, entry.uncompressedSize, null, (bytes) =>
          entryBytes(path, entry, bytes),
        ),
    );
}

async function* entryBytes(path: string, entry: Entry, chunkBytes: number): AsyncGenerator<Buffer> {
  const zip = await yauzl.openPromise(path, { autoClose: false });
  const closed = new Promise((resolve) => zip.once("close", resolve).once("error", resolve));
  let parts: Buffer[] = [];
  let length = 0;
  let checksum = 0;
  try {
    for await (const part of await zip.openReadStreamPromise(entry)) {
      // yauzl leaves the checksum to its caller; zlib.crc32 came with Node 20.15.
      checksum = zlib.crc32?.(part, checksum) ?? entry.crc32;
      parts.push(part);
      length += part.length;
      if (length < chunkBytes) continue;
      yield Buffer.concat(parts);
      parts = [];
      length = 0;
    }
    if (checksum !== entry.crc32) throw new Error("its checksum is wrong");
    if (length > 0) yield Buffer.concat(parts);
  } finally {
    zip.close();
    await closed;
  }
}
