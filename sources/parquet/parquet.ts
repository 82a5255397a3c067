import type { Reader, ReadingOptions, Workbench } from "../batches/reader.js";
import { columnsBeforeNumbered } from "../detect/basket-layout.js";
import { type Fields, pathsOf } from "../fields/choose-fields.js";
import { fittingFields } from "../fields/fitting-fields.js";
import type { InputFile } from "../files/input-file.js";
import { askForFields, fieldsIn, recordsReader } from "../formats/records.js";
import { columnOf, isRowAnItem, itemColumnsReader } from "./item-columns.js";
import { columnNames, hasColumn, isFlat, openParquetFile, type ParquetFile } from "./parquet-file.js";
import { rowLists, rowOf, sampleOf } from "./row-values.js";

/** What a record may say about itself: see fields/envelopes.ts. */
const [LANGUAGES, CHANGES] = [
  ["language", "lang"],
  ["__deleted", "__op"],
];

/** Parquet files, a group of rows at a time, and after the sample only the columns that are needed. Null for a table whose columns may be its items. */
export async function parquetReader(stored: readonly InputFile[], bench: Workbench): Promise<Reader | null> {
  const { reading } = bench;
  const files: ParquetFile[] = [];
  let sample: object[] = [];
  for (const one of stored) {
    const file = await openParquetFile(one);
    files.push(file);
    if (sample.length === 0) sample = await sampleOf(file);
  }
  const widened = sample.map((row) => ({ ...row, ...Object.fromEntries(files[0].constants) }));
  const options = withGuesses(bench, sample);
  if (options === null) {
    const { format, basketColumn } = bench.options;
    if (
      (format ?? basketColumn) === undefined &&
      isAllFlat(files[0]) &&
      (isOfAmounts(sample) || isNumbered(files[0]))
    )
      return null;
    throw askForFields(files[0].name, widened);
  }
  const fields = await fieldsIn({ name: files[0].name, sample: widened }, options, reading);
  const hasChanges = files.some((file) => columnNames(file).some((column) => CHANGES.includes(column)));
  if (isRowAnItem(fields, files) && !hasChanges) return itemColumnsReader(files, fields, bench);

  async function* read(
    take: (record: unknown) => void,
    endFile: (name: string) => void,
  ): AsyncGenerator<void> {
    for (const file of files) {
      let row = 0;
      const columns = [...new Set(neededColumns(file, fields))];
      for await (const rows of rowLists(file, columns)) {
        for (const values of rows) {
          reading.rows++;
          row++;
          try {
            take(rowOf(columns, values));
          } catch (fault) {
            reading.reject(`${file.name}, row ${row}`, fault);
          }
        }
        yield;
      }
      endFile(file.name);
    }
  }
  return recordsReader({ format: "parquet", read }, fields, bench);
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
  const isJoined =
    guess.itemSeparator !== undefined && (options.itemSeparator ?? options.basketColumn) === undefined;
  if (
    sample.length > 0 &&
    !isChosen &&
    (itemColumn === undefined || isJoined || (isSingle && basketColumn === undefined))
  )
    return null;
  const labelColumn = options.labelColumn ?? (isChosen ? undefined : guess.labelColumn);
  const timeColumn = options.timeColumn ?? (clock === "position" ? undefined : (guess.timeColumn ?? "time"));
  return { ...options, itemColumn, basketColumn, labelColumn, timeColumn };
}

function isAllFlat(file: ParquetFile): boolean {
  return columnNames(file).every((column) => isFlat(file, column));
}

/** As `item1`, `item2` and so on are. */
function isNumbered(file: ParquetFile): boolean {
  return columnsBeforeNumbered([{ cells: columnNames(file) }, { cells: [] }]) === 0;
}

/** Whether most columns hold truths or quantities, of which some say that there is none. */
function isOfAmounts(sample: readonly unknown[]): boolean {
  const rows = sample.map((row) => Object.values(row as object));
  const isAmount = (value: unknown): boolean =>
    value === null || (typeof value !== "string" && typeof value !== "object");
  const isNone = (value: unknown): boolean => isAmount(value) && Number(value) === 0;
  // A row may have a name and a time as well.
  return (
    rows.every((values) => values.filter(isAmount).length >= Math.max(2, values.length - 2)) &&
    rows.flat().some(isNone)
  );
}

function neededColumns(file: ParquetFile, fields: Fields): string[] {
  const about = columnNames(file).filter((column) => [...LANGUAGES, ...CHANGES].includes(column));
  const day = fields.day && columnOf(fields.day.place);
  if (day !== null && hasColumn(file, day)) about.push(day);
  return [...pathsOf(fields).map(([, path]) => columnOf(path)), ...about];
}
