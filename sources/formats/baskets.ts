import { NO_ITEM } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { basketRows, basketSeparators } from "../detect/basket-separator.js";
import type { Sniffed } from "../detect/header.js";
import { numbersTheColumns, startsWithNote } from "../detect/table-signs.js";
import { declaredSeparator, describeSeparator } from "../files/csv-dialect.js";
import type { CsvRecord } from "../files/csv-record.js";
import { type LineHandler, type LinesRead, readLines } from "../files/read-lines.js";
import { NumberLines } from "./number-lines.js";
import { readSpacedLine } from "./spaced-line.js";

/** One basket a line, its items separated by spaces or by a mark. */
export function basketsReader(inputs: readonly Sniffed[], { options, reading, runs }: Workbench): Reader {
  const numbers = new NumberLines(runs);
  const given = options.separator;
  const separators = given === undefined ? basketSeparators(inputs) : inputs.map(() => given);
  const headerLines = inputs.map(({ head }, i) => headerLinesOf(head, separators[i]));
  const noted = options.format === undefined ? inputs.find(({ head }) => startsWithNote(head)) : undefined;
  if (noted !== undefined) {
    reading.warnings.add(
      `${noted.file.name} starts with what may be a title or a comment, which was read as a basket`,
    );
  }

  const spacedLines: LineHandler = {
    onBlock(block: Buffer): LinesRead {
      const before = runs.length;
      runs.reserve(block.length >> 1);
      const read = numbers.read(block);
      reading.rows += runs.length - before;
      return read;
    },
    onLine(block: Buffer, start: number): number {
      runs.dropOpenItems();
      const before = runs.used;
      const end = readSpacedLine(block, start, numbers.anyItems(), runs, given === undefined);
      if (runs.used > before) {
        runs.endBasket(0);
        reading.rows++;
      }
      return end;
    },
  };

  function onRecord(record: CsvRecord): void {
    const vocabulary = numbers.anyItems();
    runs.dropOpenItems();
    for (let field = 0; field < record.length; field++) {
      const item = vocabulary.internField(record, field);
      if (item !== NO_ITEM) runs.push(item);
    }
    runs.endBasket(0);
  }

  return {
    format: "baskets",
    vocabulary: numbers,
    whole: true,
    details: (): string[] => [
      ...new Set(separators.map(describeSeparator)),
      ...(headerLines.some((lines) => lines > 0) ? ["header left out"] : []),
    ],
    async *read(): AsyncGenerator<void> {
      for (const [i, { file, head }] of inputs.entries()) {
        const separator = separators[i];
        const skipLines = headerLines[i] || Number(declaredSeparator(head) !== null);
        if (separator === " ") yield* readLines(file, skipLines, reading, spacedLines);
        else
          yield* (await import("../files/read-csv.js")).readCsv(
            file,
            { separator, skipLines },
            reading,
            onRecord,
          );
      }
    },
  };
}

function headerLinesOf(head: string, separator: string): number {
  if (separator === " " || !numbersTheColumns(basketRows(head, separator, 2))) return 0;
  const rows = basketRows(head, separator);
  return numbersTheColumns(rows) ? rows[0].lastLine : 0;
}
