import { parquetReadObjects } from "hyparquet";
import { readError } from "../files/read-error.js";
import { parsersFor } from "./exact-values.js";
import { columnNames, isFlat, type ParquetFile, type RowGroup, rowGroups } from "./parquet-file.js";
import { readColumn } from "./read-column.js";

type Row = Record<string, unknown>;

/** Few enough to be collected while they are young. */
const ROWS_A_CHUNK = 2048;

/** The rows of each group, or the first `most` of them, some at a time and with these columns only. */
export async function* rowObjects(
  file: ParquetFile,
  columns: readonly string[],
  most: number = Infinity,
): AsyncGenerator<Row[]> {
  const wanted = [...columnNames(file), ...file.constants.keys()].filter((name) => columns.includes(name));
  for (const group of rowGroups(file, columns)) {
    const length = Math.min(group.rowEnd - group.rowStart, most);
    const values = new Map<string, (row: number) => unknown>();
    for (const name of wanted)
      values.set(name, await (isFlat(file, name) ? flatValues : nestedValues)(file, group, name, length));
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
  const column = await readColumn(file, group, name, length);
  return (row) => column.valueOf(column.codes[row]);
}

async function nestedValues(
  { name, bytes, metadata, schema, codecs }: ParquetFile,
  { rowStart }: RowGroup,
  column: string,
  length: number,
): Promise<(row: number) => unknown> {
  const [tree] = schema.children.filter(({ element }) => element.name === column);
  const how = {
    file: bytes,
    metadata,
    compressors: codecs.compressors,
    parsers: parsersFor(tree),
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
