import type { ByteList } from "../../schemas/data/byte-list.js";
import type { BasketIds } from "../batches/basket-ids.js";
import type { ByteVocabulary } from "../batches/byte-vocabulary.js";
import { NO_VALUES } from "../fields/cell-lists.js";
import { forShell } from "../fields/for-shell.js";
import { quoted } from "../files/reading.js";

const [PLUS, POINT, NINE] = [43, 46, 57];
const NONES: readonly string[] = [...NO_VALUES, "NONE", "#N/A"];
const LONGEST_NONE = 4;

// Warnings of ids that a program has likely written, and no person meant.

export function oddItems(vocabulary: ByteVocabulary): string[] {
  const odd = oddAmong(vocabulary.ids);
  return [
    ...odd
      .filter((id) => NONES.includes(id))
      .map(
        (word) =>
          `${quoted(word)} was read as an item; if it stands for none, pass --without ${forShell(word)}`,
      ),
    ...twoSpellings(vocabulary),
    ...rounded(odd),
  ];
}

export function oddBaskets({ spellings }: BasketIds, column: string): string[] {
  const odd = spellings === null ? [] : oddAmong(spellings);
  return [
    ...odd
      .filter((id) => NONES.includes(id))
      .map(
        (word) =>
          `the rows whose id is ${quoted(word)} were read as one basket; if it stands for none, pass --filter ${forShell(`${column}!=${word}`)}`,
      ),
    ...rounded(odd),
  ];
}

export function twoSpellings(vocabulary: ByteVocabulary): string[] {
  const { bytes, starts, size } = vocabulary.ids;
  for (let item = 0; item < size; item++) {
    const whole =
      bytes[starts[item + 1] - 2] === POINT ? /^(\d+)\.0$/.exec(vocabulary.id(item))?.[1] : undefined;
    if (whole !== undefined && vocabulary.find(whole) !== undefined)
      return [
        `"${whole}" and "${whole}.0" were read as two items; if they are one, save the ids as whole numbers or as text`,
      ];
  }
  return [];
}

function rounded(ids: readonly string[]): string[] {
  const id = ids.find((one) => /^\d(?:[.,]\d{1,5})?E\+\d\d$/i.test(one));
  return id === undefined
    ? []
    : [`the id ${id} may be several that a spreadsheet has rounded; save their column as text`];
}

/** Those worth a look, of what may be millions: the short words, and those that end as `E+12` does. */
function oddAmong(ids: ByteList): string[] {
  const { bytes, starts, size } = ids;
  const odd: string[] = [];
  for (let id = 0; id < size; id++) {
    const end = starts[id + 1];
    if (bytes[end - 3] === PLUS || (end - starts[id] <= LONGEST_NONE && bytes[end - 1] > NINE))
      odd.push(ids.text(id));
  }
  return odd;
}
