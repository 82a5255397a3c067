import type { BasketIds } from "../batches/basket-ids.js";
import type { ByteVocabulary } from "../batches/byte-vocabulary.js";
import { NO_VALUES } from "../fields/cell-lists.js";
import { forShell } from "../fields/for-shell.js";
import { quoted } from "../files/reading.js";

const [POINT, ZERO] = [46, 48];

/** Warnings of items that a program has likely written, and no person meant. */
export function oddItems(vocabulary: ByteVocabulary): string[] {
  const doubts = [...NO_VALUES, "NONE"]
    .filter((word) => vocabulary.find(word) !== undefined)
    .map(
      (word) =>
        `${quoted(word)} was read as an item; if it stands for none, pass --without ${forShell(word)}`,
    );
  const { bytes, starts, size } = vocabulary.ids;
  for (let item = 0; item < size; item++) {
    if (bytes[starts[item + 1] - 1] !== ZERO || bytes[starts[item + 1] - 2] !== POINT) continue;
    const [, whole] = /^(\d+)\.0$/.exec(vocabulary.id(item)) ?? [];
    if (whole !== undefined && vocabulary.find(whole) !== undefined)
      return [
        ...doubts,
        `"${whole}" and "${whole}.0" were read as two items; if they are one, save the ids as whole numbers or as text`,
      ];
  }
  return doubts;
}

/** The same for the ids in this column. */
export function oddBaskets(ids: BasketIds, column: string): string[] {
  return ids
    .among(NO_VALUES)
    .map(
      (word) =>
        `the rows whose id is ${quoted(word)} were read as one basket; if it stands for none, pass --filter ${forShell(`${column}!=${word}`)}`,
    );
}
