import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { Workbench } from "../batches/reader.js";
import { columnKey, TIME_NAME } from "../detect/column-names.js";
import { columnsOf, holdsLists } from "../detect/column-shapes.js";
import {
  columnNamed,
  columnsLike,
  findHeader,
  type Header,
  isColumnNumber,
  likelyHeader,
  listColumns,
  NO_SEPARATOR,
  type Sniffed,
} from "../detect/header.js";
import { looksLikeHeader } from "../detect/table-signs.js";
import { declaredSeparator, describeSeparator, sampleRows } from "../files/csv-dialect.js";
import type { CsvRecord } from "../files/csv-record.js";
import type { InputFile } from "../files/input-file.js";
import { RowFault } from "../files/limits.js";
import { type CsvDialect, type OnRecord, readCsv } from "../files/read-csv.js";
import { quoted, type Reading } from "../files/reading.js";

export interface HeadedFile extends Sniffed {
  readonly header: Header;
  /** False for a later part that has no header and goes by the one before. */
  readonly ownHeader: boolean;
}

/** Finds each file's header: the row with the `wanted` columns, or else one that passes `fallback`. */
export function headedFiles(
  inputs: readonly Sniffed[],
  wanted: readonly (string | undefined)[],
  fallback: (keys: readonly string[]) => boolean,
  option: string | undefined,
): HeadedFile[] {
  const given = wanted.filter((name) => name !== undefined);
  const names = given.filter((name) => !isColumnNumber(name)).map(columnKey);
  const isAmong =
    (keys: readonly string[]) =>
    (name: string): boolean =>
      keys.includes(name) || keys.includes(name.split("[")[0].replaceAll("\\", ""));
  const test = names.length > 0 ? (keys: readonly string[]): boolean => names.every(isAmong(keys)) : fallback;
  const files: HeadedFile[] = [];
  for (const input of inputs) {
    const before = files.at(-1)?.header;
    const known = before?.lastLine ? before.names.map(columnKey).join() : null;
    const found = findHeader(input.head, option, (keys) => test(keys) || keys.join() === known);
    if (found !== null) files.push({ ...input, header: found, ownHeader: true });
    else if (before !== undefined) files.push(laterPart(input, before));
    else files.push(firstFile(input, option, given.length > 0 && names.length === 0));
  }
  return files;
}

function startsWithHeader(head: string, { separator, titles }: Header): boolean {
  const [first, ...body] = sampleRows(head, separator)
    .slice(titles)
    .map(({ cells }) => cells);
  return first !== undefined && looksLikeHeader(first, body);
}

function firstFile(input: Sniffed, option: string | undefined, byNumber: boolean): HeadedFile {
  const header = likelyHeader(input.head, option);
  // pandas names the columns of a pivot table by tuples.
  const isData = columnsOf(input.head, header).some(
    ({ name, cells }) =>
      holdsLists({ name, cells: [name] }) &&
      !(cells.length > 0 && cells.every((cell) => /^[\w.-]+$/.test(cell))),
  );
  if (!isData && (!byNumber || startsWithHeader(input.head, header)))
    return { ...input, header, ownHeader: true };
  return { ...input, header: { ...header, lastLine: 0, titles: 0 }, ownHeader: false };
}

function laterPart(input: Sniffed, before: Header): HeadedFile {
  const header = { ...before, titles: 0 };
  const first = sampleRows(input.head, before.separator, 1)[0]?.cells ?? before.names;
  if (first.length !== before.names.length || startsWithHeader(input.head, header)) {
    const cause = `${input.file.name} starts with ${listColumns(first)}, unlike the file before it`;
    throw new BasketflowError("BAD_INPUT", `${cause}; name only files that have the same columns`);
  }
  return { ...input, header, ownHeader: false };
}

/** Reads the rows under the header, each of which must have its cells. A repeat of the header is no row. */
export function readRows(
  { file, head, header, ownHeader }: HeadedFile,
  reading: Reading,
  onRow: OnRecord,
  how: Pick<CsvDialect, "keepReturns" | "neededFields"> = {},
): AsyncIterable<boolean> {
  const { names, separator, lastLine } = header;
  const width = lastLine === 0 ? names.length : names.findLastIndex((name) => name !== "") + 1;
  const lastName = Buffer.from(lastLine === 0 ? "" : (names[width - 1] ?? ""));
  const skipLines = ownHeader ? lastLine : Number(declaredSeparator(head) !== null);
  const repeatsHeader = (record: CsvRecord): boolean =>
    record.ends[width - 1] - record.starts[width - 1] === lastName.length &&
    record.bytes[record.starts[width - 1]] === lastName[0] &&
    names.every((name, column) => record.text(column) === name);
  let hasWarned = false;
  return readCsv(file, { separator, skipLines, ...how }, reading, (record) => {
    if (record.length < width || (record.length > names.length && !record.isBlank(names.length))) {
      const hint = record.length > width ? " (a value that holds the separator needs quotes)" : "";
      throw new RowFault(
        `the row has ${record.length} ${record.length === 1 ? "cell" : "cells"} where ${width} are expected${hint}`,
      );
    }
    if (record.lines > 2 && width > 1 && !hasWarned && holdsRows(record, separator, width)) {
      hasWarned = true;
      reading.warnings.add(
        `${file.name}, line ${record.line}: a quoted cell holds lines that look like rows, and was read as one cell; if its quotes are stray, remove them`,
      );
    }
    if (width > 1 && repeatsHeader(record)) reading.rows--;
    else onRow(record);
  });
}

/** Two stray quotes may happen to pair up, and are then good CSV. */
function holdsRows(record: CsvRecord, separator: string, width: number): boolean {
  return record.texts().some((cell) => {
    const inner = cell.split("\n").slice(1, -1);
    return inner.length > 0 && inner.every((line) => line.split(separator).length === width);
  });
}

/** The column of times, or -1 when time is position. */
export function timeColumnOf(file: InputFile, header: Header, { clock, options }: Workbench): number {
  if (clock === "position") return -1;
  const [named] = listOf(options.timeColumn);
  if (named !== undefined) return columnNamed(file, header, named, "--time-column");
  const years = clock === "year" ? columnsLike(header, /^year$/) : [];
  const found = years.length > 0 ? years : columnsLike(header, TIME_NAME);
  if (found.length === 1) return found[0];
  throw new BasketflowError(
    "BAD_OPTION",
    `--time ${clock} needs --time-column for ${file.name}; give it one of ${listColumns(header.names)}`,
  );
}

/** For the summary: the separators, and which column of the first file plays each role. */
export function describeColumns(
  files: readonly HeadedFile[],
  roles: Readonly<Record<string, number>>,
): string[] {
  if (files.length === 0) return [];
  const { names, lastLine, titles } = files[0].header;
  const ofText = files.filter(({ file }) => file.part === undefined);
  const separators = new Set(
    ofText.map(({ header }) => header.separator).filter((mark) => mark !== NO_SEPARATOR),
  );
  return [
    ...[...separators].map(describeSeparator),
    ...(lastLine === 0 ? ["no header"] : titles > 0 ? [`header on line ${lastLine}`] : []),
    ...Object.entries(roles)
      .filter(([, column]) => column >= 0)
      .map(
        ([role, column]) => `${role} from ${lastLine === 0 ? `column ${column + 1}` : quoted(names[column])}`,
      ),
  ];
}
