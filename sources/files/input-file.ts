export const CHUNK_BYTES = 1024 * 1024;

/** A file, a zip entry or a pipe, seen as its decompressed bytes. */
export interface InputFile {
  /** For messages: the path as given, `archive.zip/entry`, or `standard input`. */
  readonly name: string;
  /** The size in the unit of `bytesRead` (compressed bytes for gzip), or null for a pipe. */
  readonly size: number | null;
  /** How far the latest `chunks()` has got. */
  readonly bytesRead: number;
  /** Set only for an uncompressed file on disk, which may be read by byte range. */
  readonly path: string | null;
  /** False for a pipe, whose `chunks()` can be called once. */
  readonly rereadable: boolean;
  /** Such a file has a `path`, and no text. */
  readonly isParquet?: boolean;
  /** For the summary: the sheet or other table, not stored as text, that this is made from. */
  readonly part?: string;
  /** About the other parts, which are not read. */
  readonly warning?: string;
  /** Its `Head`, without using that up; less if the file ends or a pipe falls quiet. */
  head(): Promise<Buffer>;
  /** All the bytes from the start. A chunk is never reused. Leaving the loop releases the file. */
  chunks(): AsyncIterable<Buffer>;
  /** Releases whatever is open, and ends a read that is waiting on a pipe. */
  close(): Promise<void>;
}

/** The share of the files read so far, or null when a size is unknown. */
export function progressOf(files: readonly InputFile[]): number | null {
  let read = 0;
  let total = 0;
  for (const file of files) {
    if (file.size === null) return null;
    read += file.bytesRead;
    total += file.size;
  }
  return total === 0 ? 1 : Math.min(1, read / total);
}

export async function closeAll(files: readonly InputFile[]): Promise<void> {
  await Promise.all(files.map((file) => file.close()));
}
