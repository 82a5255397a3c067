import { parquetReadObjects, type SchemaTree } from "hyparquet";
import { readError } from "../files/read-error.js";
import { CodedColumn } from "./coded-column.js";
import { parsersFor } from "./exact-values.js";
import { isFlat, type ParquetFile, type RowGroup, rowGroups } from "./parquet-file.js";

type Row = Record<string, unknown>;

/** The rows of each group, or the first `most` of them, with these columns only. */
export async function* rowObjects(
  file: ParquetFile,
  columns: readonly string[],
  most: number = Infinity,
): AsyncGenerator<Row[]> {
  const wanted = file.schema.children.filter(({ element }) => columns.includes(element.name));
  for (const group of rowGroups(file, columns)) {
    const length = Math.min(group.rowEnd - group.rowStart, most);
    const rows = Array.from({ length }, (): Row => ({}));
    for (const column of wanted) {
      const { name } = column.element;
      const valueAt = isFlat(file, name)
        ? await flatValues(file, group, name, length)
        : await nestedValues(file, group, column, length);
      for (let row = 0; row < length; row++) rows[row][name] = valueAt(row);
    }
    yield rows;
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
  { name, bytes, metadata, compressors }: ParquetFile,
  { rowStart }: RowGroup,
  column: SchemaTree,
  length: number,
): Promise<(row: number) => unknown> {
  const how = {
    file: bytes,
    metadata,
    compressors,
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
