import { parquetReadObjects, type SchemaTree } from "hyparquet";
import { readError } from "../files/read-error.js";
import { CodedColumn } from "./coded-column.js";
import { parsersFor } from "./exact-values.js";
import { isFlat, type ParquetFile, type RowGroup, rowGroups } from "./parquet-file.js";

type Row = Record<string, unknown>;

/** Few enough to be collected while they are young. */
const ROWS_A_CHUNK = 2048;

/** The rows of each group, or the first `most` of them, some at a time and with these columns only. */
export async function* rowObjects(
  file: ParquetFile,
  columns: readonly string[],
  most: number = Infinity,
): AsyncGenerator<Row[]> {
  const wanted = file.schema.children.filter(({ element }) => columns.includes(element.name));
  for (const group of rowGroups(file, columns)) {
    const length = Math.min(group.rowEnd - group.rowStart, most);
    const values = new Map<string, (row: number) => unknown>();
    for (const column of wanted) {
      const { name } = column.element;
      values.set(
        name,
        await (isFlat(file, name)
          ? flatValues(file, group, name, length)
          : nestedValues(file, group, column, length)),
      );
    }
    for (let first = 0; first < length; first += ROWS_A_CHUNK) {
      const rows = Array.from({ length: Math.min(ROWS_A_CHUNK, length - first) }, (): Row => ({}));
      for (const [name, valueAt] of values)
        for (let row = 0; row < rows.length; row++) rows[row][name] = valueAt(first + row);
      yield rows;
    }
  }
}

async function flatValues(
  file: ParquetFile,
  group: RowGroup,
  name: string,
  length: number,
): Promise<(row: number) => unknown> {
  const column = await CodedColumn.read(file, group, name, length);
  return (row) => column.valueOf(column.codes[row]);
}

async function nestedValues(
  { name, bytes, metadata, codecs }: ParquetFile,
  { rowStart }: RowGroup,
  column: SchemaTree,
  length: number,
): Promise<(row: number) => unknown> {
  const how = {
    file: bytes,
    metadata,
    compressors: codecs.compressors,
    parsers: parsersFor(column),
    columns: [column.element.name],
  };
  try {
    const rows = await parquetReadObjects({ ...how, rowStart, rowEnd: rowStart + length });
    if (rows.length !== length) throw new Error("a column has fewer rows than its group");
    return (row) => rows[row][column.element.name];
  } catch (error) {
    throw readError(name, error);
  }
}
