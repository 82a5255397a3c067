import { parquetReadObjects, type SchemaTree } from "hyparquet";
import { readError } from "../files/read-error.js";
import { parsersFor } from "./exact-values.js";
import { columnNames, isFlat, type ParquetFile, type RowGroup, rowGroups } from "./parquet-file.js";
import { readColumn } from "./read-column.js";

/** Few enough to be collected while they are young. */
const VALUES_A_CHUNK = 16_384;
const [SAMPLE_ROWS, SAMPLE_VALUES] = [200, 50_000];

/** The rows of each group, or the first `most` of them, some at a time, as the values of these columns. */
export async function* rowLists(
  file: ParquetFile,
  columns: readonly string[],
  most: number = Infinity,
): AsyncGenerator<unknown[][]> {
  const step = Math.ceil(VALUES_A_CHUNK / Math.max(columns.length, 1));
  for (const group of rowGroups(file, columns)) {
    const length = Math.min(group.rowEnd - group.rowStart, most);
    const values: ((row: number) => unknown)[] = [];
    for (const name of columns)
      values.push(await (isFlat(file, name) ? flatValues : nestedValues)(file, group, name, length));
    for (let first = 0; first < length; first += step)
      yield Array.from({ length: Math.min(step, length - first) }, (_, row) =>
        values.map((valueAt) => valueAt(first + row)),
      );
  }
}

export function rowOf(columns: readonly string[], values: readonly unknown[]): object {
  const row: Record<string, unknown> = {};
  for (let at = 0; at < columns.length; at++) row[columns[at]] = values[at];
  return row;
}

/** The first rows, with all the columns that the file stores. */
export async function sampleOf(file: ParquetFile): Promise<object[]> {
  const columns = columnNames(file);
  const most = Math.min(SAMPLE_ROWS, Math.ceil(SAMPLE_VALUES / columns.length));
  const sample: object[] = [];
  const [first] = rowGroups(file, columns);
  for await (const rows of rowLists(file, columns, most)) {
    sample.push(...rows.map((values) => rowOf(columns, values)));
    if (sample.length >= Math.min(most, first.rowEnd)) break;
  }
  return sample;
}

async function flatValues(
  file: ParquetFile,
  group: RowGroup,
  name: string,
  length: number,
): Promise<(row: number) => unknown> {
  const column = await readColumn(file, group, name, length);
  return (row) => column.valueOf(column.codes[row]);
}

async function nestedValues(
  { name, bytes, metadata, columns, codecs }: ParquetFile,
  { rowStart }: RowGroup,
  column: string,
  length: number,
): Promise<(row: number) => unknown> {
  const how = {
    file: bytes,
    metadata,
    compressors: codecs.compressors,
    parsers: parsersFor(columns.get(column) as SchemaTree),
    columns: [column],
  };
  try {
    const rows = await parquetReadObjects({ ...how, rowStart, rowEnd: rowStart + length });
    if (rows.length !== length) throw new Error("a column has fewer rows than its group");
    return (row) => rows[row][column];
  } catch (error) {
    throw readError(name, error);
  }
}
