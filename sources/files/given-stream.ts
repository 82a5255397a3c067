import { once } from "node:events";
import { ReadStream } from "node:fs";
import { Readable, Stream } from "node:stream";

/** A path to read, or a stream of a file's bytes or text. */
export type Place = string | Readable;

/** Where a program's stream has its file, or else the baskets that it gives. Null for what is no stream. */
export async function placeOrBaskets(
  input: unknown,
  signal?: AbortSignal,
): Promise<{ place: Place } | { baskets: Readable } | null> {
  const isWeb =
    !(input instanceof Stream) && typeof (input as ReadableStream | null)?.getReader === "function";
  const stream = isWeb ? Readable.fromWeb(input as never, { objectMode: true }) : input;
  if (stream instanceof Uint8Array) return { place: Readable.from([stream]) };
  if (!isReadable(stream)) return null;
  holdErrors(stream);
  if (isUnreadFile(stream)) return { place: String(stream.destroy().path) };
  return stream.readableObjectMode && !(await givesText(stream, signal))
    ? { baskets: stream }
    : { place: stream };
}

/** The reader meets a stream's error in its turn. One that came before it began would otherwise end the process. */
export function holdErrors<T>(input: T): T {
  if (isReadable(input)) input.on("error", () => {});
  return input;
}

/** Not by its class, since some packages have a copy of their own. */
function isReadable(value: unknown): value is Readable {
  return (
    typeof (value as Readable | null)?.pipe === "function" && Symbol.asyncIterator in (value as Readable)
  );
}

/** Parquet and workbooks are not read from start to end, and so need the file itself. */
function isUnreadFile(stream: Readable): stream is ReadStream {
  if (!(stream instanceof ReadStream) || stream.path === undefined || stream.destroyed) return false;
  const { start = 0, end } = stream as { start?: number; end?: number };
  const isPlain = stream.readableEncoding === null && stream.readableFlowing === null;
  return isPlain && stream.bytesRead === 0 && start === 0 && end === Infinity;
}

async function givesText(stream: Readable, signal?: AbortSignal): Promise<boolean> {
  if (stream.readableLength === 0 && stream.readable) {
    const waiting = new AbortController();
    const stop = (): void => void stream.destroy();
    signal?.addEventListener("abort", stop, { signal: waiting.signal });
    await Promise.race(
      ["readable", "close"].map((event) => once(stream, event, { signal: waiting.signal })),
    ).finally(() => waiting.abort());
  }
  const first = stream.read();
  if (first !== null) stream.unshift(first);
  return typeof first === "string" || first instanceof Uint8Array;
}
