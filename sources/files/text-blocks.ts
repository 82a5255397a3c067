import { isUtf8 } from "node:buffer";
import { CodePageGuess } from "./code-page.js";
import { encodingOf, toUtf8 } from "./encoding.js";
import type { InputFile } from "./input-file.js";
import { lineTooLong, MAX_LINE_BYTES, RowFault } from "./limits.js";
import type { Reading } from "./reading.js";

const LF = 10;
const CR = 13;
const BYTE_ORDER_MARK = 0xefbbbf;

/**
 * A file as UTF-8 in blocks of whole lines, each ended by one line feed whatever the file used.
 * Damaged bytes are passed on, for the reader to pin to a row with `damageIn`.
 * A RowFault that this throws is about the line after the last one it gave.
 * With `keepReturns`, a carriage return on its own is text and not the end of a line.
 */
export async function* textBlocks(
  file: InputFile,
  reading: Reading,
  keepReturns: boolean = false,
): AsyncGenerator<Buffer> {
  const encoding = encodingOf(file.name, await file.head(), reading.encoding);
  const foreign = encoding !== null && encoding !== "utf-8";
  if (foreign) reading.encodings.add(encoding.startsWith("utf") ? "UTF-16" : encoding);
  const guess = encoding === null ? new CodePageGuess() : null;
  let first = true;
  for await (let lines of wholeLines(
    foreign ? toUtf8(file.chunks(), encoding) : file.chunks(),
    keepReturns,
  )) {
    reading.throwIfStopped();
    if (first && lines.length > 3 && lines.readUIntBE(0, 3) === BYTE_ORDER_MARK) lines = lines.subarray(3);
    first = false;
    const block = guess === null ? lines : guess.convert(lines);
    if (guess?.encoding === "windows-1252") {
      reading.encodings.add("Windows-1252");
      reading.warnings.add(
        "text that is not UTF-8 was read as Windows-1252; if that is wrong, pass --encoding",
      );
    }
    if (block.length > 0) yield block;
    if (guess?.fault) throw guess.fault;
  }
}

async function* wholeLines(chunks: AsyncIterable<Buffer>, keepReturns: boolean): AsyncGenerator<Buffer> {
  let partial: Buffer[] = [];
  let partialBytes = 0;
  let afterReturn = false;
  for await (let chunk of chunks) {
    if (chunk.length === 0) continue;
    const splitPair = afterReturn && chunk[0] === LF;
    afterReturn = !keepReturns && chunk[chunk.length - 1] === CR;
    if (splitPair) chunk = chunk.subarray(1);
    if (!keepReturns) chunk = withLineFeeds(chunk, LF);
    const end = chunk.lastIndexOf(LF) + 1;
    if (partialBytes + (end === 0 ? chunk.length : chunk.indexOf(LF)) > MAX_LINE_BYTES) throw lineTooLong();
    if (end > 0) {
      // The line that began in an earlier chunk goes alone, which spares copying the rest.
      const rest = partialBytes === 0 ? 0 : chunk.indexOf(LF) + 1;
      const blocks = [Buffer.concat([...partial, chunk.subarray(0, rest)]), chunk.subarray(rest, end)];
      for (const lines of blocks) if (lines.length > 0) yield keepReturns ? withLineFeeds(lines, CR) : lines;
      partial = [];
      partialBytes = 0;
    }
    partial.push(chunk.subarray(end));
    partialBytes += chunk.length - end;
  }
  if (partialBytes > 0) yield Buffer.concat([...partial, Buffer.of(LF)]);
}

/** Writes CRLF as a line feed, and a lone carriage return as `lone`. */
function withLineFeeds(bytes: Buffer, lone: number): Buffer {
  if (!bytes.includes(CR)) return bytes;
  const result = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte !== CR) result[length++] = byte;
    else if (i + 1 === bytes.length || bytes[i + 1] !== LF) result[length++] = lone;
  }
  return result.subarray(0, length);
}

/** Why these bytes are not text, or null when they are. Native and fast: ask of a block, then of its rows. */
export function damageIn(bytes: Buffer): RowFault | null {
  if (bytes.includes(0)) return new RowFault("the row holds a zero byte, which no text does");
  return isUtf8(bytes)
    ? null
    : new RowFault("the row has bytes that are not text in the file's encoding (see --encoding)");
}
