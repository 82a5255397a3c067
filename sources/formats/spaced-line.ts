import { type ByteVocabulary, NO_ITEM } from "../batches/byte-vocabulary.js";
import type { RunBuilder } from "../batches/run-builder.js";
import type { BasketLayout } from "../detect/basket-layout.js";
import { RowFault } from "../files/limits.js";
import { quoted } from "../files/reading.js";

const LF = 10;
const SPACE = 32;
const QUOTE = 34;

/**
 * Pushes the items of the line at `start`, separated by spaces or tabs, and returns where it ends.
 * `guessed` says that spaces were assumed because the file's start had no other mark.
 */
export function readSpacedLine(
  bytes: Buffer,
  start: number,
  vocabulary: ByteVocabulary,
  runs: RunBuilder,
  guessed: boolean,
  { skipped, padding }: BasketLayout,
): number {
  let [at, column] = [start, 0];
  while (bytes[at] !== LF) {
    const first = at++;
    if (bytes[first] <= SPACE) continue;
    const isQuoted = bytes[first] === QUOTE;
    if (isQuoted) at = endOfQuoted(bytes, first);
    else while (bytes[at] > SPACE) at++;
    if (skipped.size > 0 && skipped.has(column++)) continue;
    if (padding !== null && bytes.toString("utf8", first, at) === padding) continue;
    const known = vocabulary.size;
    const item = isQuoted
      ? vocabulary.intern(bytes.toString("utf8", first + 1, at - 1).replaceAll('""', '"'))
      : vocabulary.internBytes(bytes, first, at);
    if (guessed && !isQuoted && item === known) refuseOtherSeparators(vocabulary.id(item));
    if (item !== NO_ITEM) runs.push(item);
  }
  return at;
}

function refuseOtherSeparators(item: string): void {
  if (!/[,;|\s]/.test(item)) return;
  const mark = /\s/.test(item) ? "a no-break or other special space" : "a separator";
  const cause = `${quoted(item)} holds ${mark}, though the file was taken to be separated by plain spaces`;
  throw new RowFault(`${cause}; say which it uses with --separator`, "AMBIGUOUS_INPUT");
}

function endOfQuoted(bytes: Buffer, start: number): number {
  for (let at = start + 1; bytes[at] !== LF; at++) {
    if (bytes[at] !== QUOTE) continue;
    if (bytes[++at] <= SPACE) return at;
    if (bytes[at] !== QUOTE) break;
  }
  throw new RowFault("a quote opens an item and does not close it");
}
