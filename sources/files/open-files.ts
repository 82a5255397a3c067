import { createReadStream, open, type Stats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { BasketflowError } from "../../schemas/errors.js";
import { isCompressed, isParquet, isZip, MAGIC_BYTES } from "./decompress.js";
import type { Place } from "./given-stream.js";
import { closeAll, type InputFile } from "./input-file.js";
import { readError } from "./read-error.js";
import { diskBytes, StoredFile } from "./stored-file.js";

/** Hidden files, markers such as `_SUCCESS`, checksums, and the notes that come with a download. */
const NOT_DATA = /^[._]|^~\$|\.(crc|md5|sha\d*)$|^(readme|licen[cs]e)(\.\w+)?$|^(thumbs\.db|desktop\.ini)$/i;

/** The files that the paths stand for: `-` is standard input; a folder or a zip gives the files in it. */
export async function openFiles(
  paths: readonly Place[],
  signal?: AbortSignal,
  sheet?: string,
): Promise<InputFile[]> {
  if (paths.indexOf("-") !== paths.lastIndexOf("-")) {
    throw new BasketflowError("BAD_OPTION", "standard input can be read only once; name - once");
  }
  const files: InputFile[] = [];
  try {
    for (const path of paths) {
      const found = await filesAt(path, signal, sheet);
      if (found.length === 0) {
        throw new BasketflowError("MISSING_INPUT", `${path} holds no data files; check the path`);
      }
      for (const file of found) files.push(file);
    }
  } catch (error) {
    await closeAll(files);
    throw error;
  }
  return files;
}

async function filesAt(path: Place, signal?: AbortSignal, sheet?: string): Promise<InputFile[]> {
  signal?.throwIfAborted();
  if (typeof path !== "string") return [await piped("the stream", path, signal)];
  if (path === "-") return [await piped("standard input", process.stdin, signal)];
  try {
    const stats = await stat(path);
    if (stats.isDirectory()) return await filesInFolder(path, signal, sheet);
    if (stats.isFile()) return await filesOnDisk(path, stats.size, sheet);
    return [await piped(path, await openPipe(path, stats), signal)];
  } catch (error) {
    signal?.throwIfAborted();
    throw readError(path, error);
  }
}

async function filesInFolder(folder: string, signal?: AbortSignal, sheet?: string): Promise<InputFile[]> {
  const files: InputFile[][] = [];
  const names = (await readdir(folder)).filter((name) => !NOT_DATA.test(name));
  for (const name of names.sort(naturalOrder)) files.push(await filesAt(join(folder, name), signal, sheet));
  return files.flat();
}

async function filesOnDisk(path: string, size: number, sheet?: string): Promise<InputFile[]> {
  let start: Buffer = Buffer.alloc(0);
  for await (start of diskBytes(path, MAGIC_BYTES)) break;
  if (!isZip(start)) {
    const file = new StoredFile(path, size, isCompressed(start) ? null : path, (bytes) =>
      diskBytes(path, bytes),
    );
    return [Object.assign(file, { isParquet: isParquet(start) })];
  }
  const { zipEntries } = await import("./zip-entries.js");
  const entries = await zipEntries(path);
  const parts = new Map(entries.map((entry) => [entry.name.slice(path.length + 1), entry]));
  if (parts.has("xl/workbook.xml"))
    return [await (await import("./xlsx/workbook.js")).sheetOf(path, parts, sheet)];
  if (parts.has("[Content_Types].xml") || parts.has("mimetype"))
    throw new BasketflowError("BAD_INPUT", `${path} is an office file other than xlsx; save it as CSV`);
  return entries
    .filter(
      ({ name }) =>
        !name
          .slice(path.length + 1)
          .split("/")
          .some((part) => NOT_DATA.test(part)),
    )
    .sort((a, b) => naturalOrder(a.name, b.name));
}

async function openPipe(path: string, stats: Stats): Promise<Readable> {
  if (!stats.isFIFO()) return createReadStream(path);
  // A file stream's read of a quiet pipe cannot be cancelled; a socket's can.
  const { Socket } = await import("node:net");
  return new Socket({ fd: await promisify(open)(path, "r"), readable: true, writable: false });
}

async function piped(name: string, stream: Readable, signal?: AbortSignal): Promise<InputFile> {
  const { PipedFile } = await import("./piped-file.js");
  return new PipedFile(name, stream, signal);
}

/** `part-2` before `part-10`, the same in every locale. */
function naturalOrder(a: string, b: string): number {
  const [left, right] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(24, "0")));
  return (left === right ? a < b : left < right) ? -1 : 1;
}
