import { RoundedNumber } from "../../schemas/data/json.js";
import type { Reader, ReadingOptions, Workbench } from "../batches/reader.js";
import { type Fields, pathsOf } from "../fields/choose-fields.js";
import { fittingFields } from "../fields/survey.js";
import type { InputFile } from "../files/input-file.js";
import { RowFault } from "../files/limits.js";
import { askForFields, fieldsIn, recordsReader } from "../formats/records.js";
import { CodedColumn } from "./coded-column.js";
import { isRowAnItem, itemColumnsReader } from "./item-columns.js";
import { columnNames, isFlat, openParquetFile, type ParquetFile, rowGroups } from "./parquet-file.js";
import { rowObjects } from "./row-objects.js";

const SAMPLE_ROWS = 200;
const ROWS_A_BATCH = 16_384;
/** What a record may say about itself: see fields/envelopes.ts. */
const [LANGUAGES, CHANGES] = [
  ["language", "lang"],
  ["__deleted", "__op"],
];

/** Parquet files, a group of rows at a time, and after the sample only the columns that are needed. Null for a table whose columns may be its items. */
export async function parquetReader(stored: readonly InputFile[], bench: Workbench): Promise<Reader | null> {
  const { reading } = bench;
  const files: ParquetFile[] = [];
  let sample: unknown[] = [];
  for (const one of stored) {
    const file = await openParquetFile(one);
    files.push(file);
    if (sample.length === 0) sample = await firstRows(file);
  }
  const options = withGuesses(bench, sample);
  if (options === null) {
    const { format, basketColumn } = bench.options;
    if ((format ?? basketColumn) === undefined && isAllFlat(files[0]) && sample.every(isOfAmounts))
      return null;
    throw askForFields(files[0].name, sample);
  }
  const fields = await fieldsIn({ name: files[0].name, sample }, options);
  const hasChanges = files.some((file) => columnNames(file).some((column) => CHANGES.includes(column)));
  if (isRowAnItem(fields, files) && !hasChanges) return itemColumnsReader(files, fields, bench);

  async function* read(take: (record: unknown) => void): AsyncGenerator<void> {
    for (const file of files) {
      let row = 0;
      for await (const group of rowObjects(file, neededColumns(file, fields))) {
        for (const record of group) {
          reading.rows++;
          row++;
          try {
            take(record);
          } catch (fault) {
            reading.reject(
              `${file.name}, row ${row}`,
              fault instanceof RoundedNumber ? new RowFault(fault.message) : fault,
            );
          }
          if (row % ROWS_A_BATCH === 0) yield;
        }
        yield;
      }
    }
  }
  return recordsReader({ format: "parquet", read }, fields, bench);
}

/** hyparquet would make an object of every value in a column's first page. */
async function firstRows(file: ParquetFile): Promise<unknown[]> {
  const columns = columnNames(file);
  const [group] = rowGroups(file, columns);
  if (group === undefined) return [];
  const length = Math.min(group.rowEnd, SAMPLE_ROWS);
  const rows = Array.from({ length }, () =>
    Object.fromEntries(columns.map((name): [string, unknown] => [name, null])),
  );
  for (const chunk of group.chunks.filter(({ path_in_schema: [name] }) => isFlat(file, name))) {
    const column = await CodedColumn.read(file, chunk, group.rowEnd, length);
    for (const [row, record] of rows.entries())
      record[chunk.path_in_schema[0]] = column.valueOf(column.codes[row]);
  }
  const nested = columns.filter((name) => !isFlat(file, name));
  for await (const more of rowObjects(file, nested, length))
    return rows.map((record, row) => ({ ...record, ...more[row] }));
  return rows;
}

/** The options with the fields that the sample's names point to, or null if those do not show the items. */
function withGuesses({ options, clock }: Workbench, sample: readonly unknown[]): ReadingOptions | null {
  const guess = fittingFields(
    sample.map((value) => ({ value })),
    false,
  );
  const isChosen = (options.itemColumn ?? options.textColumn) !== undefined;
  const itemColumn = options.itemColumn ?? (isChosen ? undefined : guess.itemColumn);
  const isSingle = itemColumn !== undefined && itemColumn === guess.itemColumn && !itemColumn.includes("[]");
  const basketColumn = options.basketColumn ?? (isSingle ? guess.basketColumn : undefined);
  if (
    sample.length > 0 &&
    !isChosen &&
    (itemColumn === undefined || (isSingle && basketColumn === undefined))
  )
    return null;
  const labelColumn = options.labelColumn ?? (isChosen ? undefined : guess.labelColumn);
  const timeColumn = options.timeColumn ?? (clock === "position" ? undefined : (guess.timeColumn ?? "time"));
  return { ...options, itemColumn, basketColumn, labelColumn, timeColumn };
}

function isAllFlat(file: ParquetFile): boolean {
  return columnNames(file).every((column) => isFlat(file, column));
}

/** But for a name and a time, perhaps. */
function isOfAmounts(row: unknown): boolean {
  const values = Object.values(row as object);
  const amounts = values.filter(
    (value) => value === null || (typeof value !== "string" && typeof value !== "object"),
  );
  return amounts.length >= Math.max(2, values.length - 2);
}

function neededColumns(file: ParquetFile, fields: Fields): string[] {
  const about = columnNames(file).filter((column) => [...LANGUAGES, ...CHANGES].includes(column));
  return [...pathsOf(fields).map(([, { legs }]) => String(legs[0][0])), ...about];
}
