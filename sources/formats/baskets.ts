import { listOf } from "../../schemas/options/fields.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { NO_ITEM } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { type BasketLayout, basketLayout } from "../detect/basket-layout.js";
import { basketRows, basketSeparators, firstLines, isNumbersOnly } from "../detect/basket-separator.js";
import type { Sniffed } from "../detect/header.js";
import { isOfFlags, startsWithNote } from "../detect/table-signs.js";
import { forShell } from "../fields/for-shell.js";
import { declaredSeparator, describeSeparator } from "../files/csv-dialect.js";
import type { CsvRecord } from "../files/csv-record.js";
import { MOST_HEAD_BYTES } from "../files/head.js";
import { type LineHandler, type LinesRead, readLines } from "../files/read-lines.js";
import { quoted } from "../files/reading.js";
import { NumberLines } from "./number-lines.js";
import { twoSpellings } from "./odd-ids.js";
import { readSpacedLine } from "./spaced-line.js";

const FLAG_BYTES_LOOKED_AT = 1024;

/** One basket a line, its items separated by spaces or by a mark. */
export function basketsReader(inputs: readonly Sniffed[], { options, reading, runs }: Workbench): Reader {
  const numbers = new NumberLines(runs);
  const given = options.separator;
  const separators = given === undefined ? basketSeparators(inputs) : inputs.map(() => given);
  const skipColumns = listOf(options.skipColumn);
  const layouts = inputs.map((input, i) => {
    const isPlain = skipColumns.length === 0 && separators[i] === " " && isNumbersOnly(input.head);
    return basketLayout(
      input,
      isPlain ? [] : basketRows(input.head, separators[i]),
      separators[i],
      skipColumns,
    );
  });
  for (const [i, input] of inputs.entries())
    for (const doubt of doubtsAbout(input, separators[i], layouts[i], options)) reading.warnings.add(doubt);

  const spacedLines = (layout: BasketLayout): LineHandler => ({
    onBlock(block: Buffer): LinesRead {
      if (layout.skipped.size > 0) return { end: 0, lines: 0 };
      const before = runs.length;
      runs.reserve(block.length >> 1);
      const read = numbers.read(block);
      reading.rows += runs.length - before;
      return read;
    },
    onLine(block: Buffer, start: number): number {
      runs.dropOpenItems();
      const before = runs.used;
      const end = readSpacedLine(block, start, numbers.anyItems(), runs, given === undefined, layout);
      if (
        runs.used > before ||
        (layout.skipped.size > 0 && block.toString("latin1", start, end).trim() !== "")
      ) {
        runs.endBasket(0);
        reading.rows++;
      }
      return end;
    },
  });

  function onRecord(record: CsvRecord, { skipped, padding, hasFloats }: BasketLayout): void {
    const vocabulary = numbers.anyItems();
    runs.dropOpenItems();
    for (let field = 0; field < record.length; field++) {
      if ((skipped.size > 0 && skipped.has(field)) || (padding !== null && record.text(field) === padding))
        continue;
      const item = hasFloats
        ? vocabulary.intern(record.text(field).replace(/^(\d+)\.0$/, "$1"))
        : vocabulary.internField(record, field);
      if (item !== NO_ITEM) runs.push(item);
    }
    runs.endBasket(0);
  }

  return {
    format: "baskets",
    vocabulary: numbers,
    whole: true,
    details: (): string[] => [
      ...new Set([...separators.map(describeSeparator), ...layouts.flatMap(describeLayout)]),
    ],
    async *read(): AsyncGenerator<unknown> {
      for (const [i, { file, head }] of inputs.entries()) {
        const separator = separators[i];
        const skipLines = layouts[i].headerLines || Number(declaredSeparator(head) !== null);
        if (separator === " ") yield* readLines(file, skipLines, reading, spacedLines(layouts[i]));
        else
          yield* (await import("../files/read-csv.js")).readCsv(
            file,
            { separator, skipLines },
            reading,
            (record) => onRecord(record, layouts[i]),
          );
      }
      if (separators.some((separator) => separator !== " "))
        for (const doubt of twoSpellings(numbers.anyItems())) reading.warnings.add(doubt);
    },
  };
}

function describeLayout({ headerLines, skipped, padding, hasFloats }: BasketLayout): string[] {
  return [
    ...(headerLines > 0 ? ["header"] : []),
    ...Array.from(skipped, (column) => `column ${column + 1}`),
    ...(padding === null ? [] : [`padding of ${quoted(padding)}`]),
    ...(hasFloats ? ['".0" after whole numbers'] : []),
  ].map((what) => `${what} left out`);
}

function doubtsAbout(
  { file, head }: Sniffed,
  separator: string,
  { doubted }: BasketLayout,
  options: InputOptions,
): string[] {
  const [doubts, without] = [[] as string[], listOf(options.without)];
  if (doubted !== null && !without.includes(doubted))
    doubts.push(
      `${quoted(doubted)} was read as an item; if it only fills the short rows, pass --without ${forShell(doubted)}`,
    );
  if (options.format !== undefined) return doubts;
  if (!head.includes("\n") && Buffer.byteLength(head) >= MOST_HEAD_BYTES / 2)
    doubts.push(
      `the first line of ${file.name} is too long to be told from a header, and was read as a basket`,
    );
  if (startsWithNote(head))
    doubts.push(`${file.name} starts with what may be a title or a comment, which was read as a basket`);
  const start = firstLines(head, FLAG_BYTES_LOOKED_AT);
  if (!without.includes("0") && isOfFlags(basketRows(start, separator).map(({ cells }) => cells)))
    doubts.push(
      `the rows of ${file.name} repeat 0, 1 or a truth, which were read as items; if each column is an item, name those in a header and pass --format onehot`,
    );
  return doubts;
}
