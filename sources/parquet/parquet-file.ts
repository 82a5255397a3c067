import { closeSync, openSync, readSync, statSync } from "node:fs";
import {
  type AsyncBuffer,
  type ColumnMetaData,
  type FileMetaData,
  parquetMetadataAsync,
  parquetSchema,
  type SchemaTree,
} from "hyparquet";
import { BasketflowError } from "../../schemas/errors.js";
import type { InputFile } from "../files/input-file.js";
import { readError } from "../files/read-error.js";
import { type Codecs, loadCodecs } from "./codecs.js";
import { folderColumns } from "./folder-columns.js";

/** A group of rows is held whole. */
const MOST_GROUP_VALUES = 50_000_000;
export const MOST_GROUP_BYTES = 1024 ** 3;

interface StoredBytes extends AsyncBuffer {
  slice(start: number, end?: number): ArrayBuffer;
}

export interface ParquetFile {
  readonly name: string;
  readonly bytes: StoredBytes;
  readonly metadata: FileMetaData;
  readonly schema: SchemaTree;
  /** The schema's children by name, as a table may have thousands. */
  readonly columns: ReadonlyMap<string, SchemaTree>;
  readonly codecs: Codecs;
  /** More columns, each with one value for all its rows. They play a part only where a flag names them. */
  readonly constants: ReadonlyMap<string, string | null>;
}

export interface RowGroup {
  readonly rowStart: number;
  readonly rowEnd: number;
  /** Of the flat columns that were asked for, by name. */
  readonly chunks: ReadonlyMap<string, ColumnMetaData>;
}

export async function openParquetFile({ name, path }: InputFile): Promise<ParquetFile> {
  try {
    const bytes = storedBytes(path as string);
    const metadata = await parquetMetadataAsync(bytes);
    const schema = parquetSchema(metadata);
    const columns = new Map(schema.children.map((column) => [column.element.name, column]));
    const constants = folderColumns(name, [...columns.keys()]);
    return { name, bytes, metadata, schema, columns, codecs: await loadCodecs(), constants };
  } catch (error) {
    throw readError(name, error);
  }
}

/** It does not wait for the event loop, so that pages can be inflated while the rows before them are read. */
function storedBytes(path: string): StoredBytes {
  const { size } = statSync(path);
  function slice(start: number, end: number = size): ArrayBuffer {
    if (!(start >= 0 && start <= end && end <= size)) throw new Error("it names bytes that it does not have");
    const bytes = Buffer.allocUnsafeSlow(end - start);
    const descriptor = openSync(path, "r");
    try {
      if (readSync(descriptor, bytes, 0, bytes.length, start) < bytes.length)
        throw new Error("it was cut short as it was read");
      return bytes.buffer;
    } finally {
      closeSync(descriptor);
    }
  }
  return { byteLength: size, slice };
}

export function columnNames({ columns }: ParquetFile): string[] {
  return [...columns.keys()];
}

export function hasColumn(file: ParquetFile, column: string): boolean {
  return file.constants.has(column) || file.columns.has(column);
}

/** Whether the column has one plain value a row. */
export function isFlat({ columns, constants }: ParquetFile, column: string): boolean {
  const found = columns.get(column);
  return (
    constants.has(column) || (found?.children.length === 0 && found.element.repetition_type !== "REPEATED")
  );
}

/** The groups that hold rows. It refuses a file that lacks one of the `columns`, and a group that is too large. */
export function* rowGroups(file: ParquetFile, columns: readonly string[]): Generator<RowGroup> {
  const { name, metadata } = file;
  const missing = columns.find((column) => !hasColumn(file, column));
  if (missing !== undefined && metadata.num_rows > 0)
    throw new BasketflowError(
      "BAD_INPUT",
      `${name} has no column "${missing}"; name only files that have the same columns`,
    );
  const wanted = new Set(columns);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const chunks = group.columns.flatMap(
      ({ meta_data }) => (wanted.has(meta_data?.path_in_schema[0] ?? "") && meta_data) || [],
    );
    const total = (of: "num_values" | "total_uncompressed_size"): number =>
      chunks.reduce((sum, chunk) => sum + Number(chunk[of]), 0);
    const rows = Number(group.num_rows);
    if (
      Math.max(rows, total("num_values")) > MOST_GROUP_VALUES ||
      total("total_uncompressed_size") > MOST_GROUP_BYTES
    )
      throw new BasketflowError(
        "INPUT_LIMIT",
        `${name} has a group of rows with over ${MOST_GROUP_VALUES} values or 1 GiB; write it in smaller groups`,
      );
    if (rows > 0)
      yield {
        rowStart,
        rowEnd: rowStart + rows,
        chunks: new Map(chunks.map((chunk) => [chunk.path_in_schema[0], chunk])),
      };
    rowStart += rows;
  }
}
