import { Head } from "./head.js";
import type { InputFile } from "./input-file.js";
import { readError } from "./read-error.js";

/** `isWhole` is false where the chunks are only the start of a pipe. */
export type Convert = (
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  isWhole: boolean,
) => AsyncIterable<Buffer>;

/** A file, seen as the text that `convert` makes of it. */
export function convertedFile(stored: InputFile, name: string, convert: Convert): InputFile {
  async function* converted(...given: Parameters<Convert>): AsyncGenerator<Buffer> {
    try {
      yield* convert(...given);
    } catch (error) {
      throw readError(name, error);
    }
  }

  async function readHead(): Promise<Buffer> {
    return Head.of(converted(stored.rereadable ? stored.chunks() : [await stored.head()], stored.rereadable));
  }

  let head: Promise<Buffer> | undefined;
  return {
    name,
    size: stored.size,
    path: null,
    rereadable: stored.rereadable,
    get bytesRead(): number {
      return stored.bytesRead;
    },
    head(): Promise<Buffer> {
      head ??= readHead();
      return head;
    },
    chunks: () => converted(stored.chunks(), true),
    close: () => stored.close(),
  };
}
