import { parseFilter } from "../../schemas/data/filter.js";
import { WallTime } from "../../schemas/data/time-zone.js";
import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { convertedFile } from "../files/converted-file.js";
import type { InputFile } from "../files/input-file.js";
import { columnNames, isFlat, openParquetFile, type ParquetFile } from "./parquet-file.js";
import { rowObjects } from "./row-objects.js";

/** The file as if it were saved as CSV, for the formats whose rows are cells. */
export async function parquetAsTable(stored: InputFile, options: InputOptions): Promise<InputFile> {
  const file = await openParquetFile(stored);
  const filtered = listOf(options.filter).map((test) => parseFilter(test)?.field);
  const named = [
    ...[options.basketColumn, options.timeColumn, options.skipColumn].flatMap(listOf),
    ...filtered,
  ];
  const index = indexColumns(file);
  const columns = [
    ...[...index, ...file.constants.keys()].filter((name) => named.includes(name)),
    ...columnNames(file).filter((name) => !index.includes(name)),
  ];
  const nested = columns.find((column) => !isFlat(file, column));
  if (nested !== undefined)
    throw new BasketflowError(
      "BAD_OPTION",
      `the column "${nested}" of ${file.name} holds lists or records; leave out --format, and name the items with --item-column`,
    );
  async function* convert(): AsyncGenerator<Buffer> {
    yield Buffer.from(lineOf(columns));
    for await (const rows of rowObjects(file, columns))
      yield Buffer.from(rows.map((row) => lineOf(columns.map((name) => row[name]))).join(""));
  }
  return { ...convertedFile(stored, file.name, convert), part: "Parquet" };
}

/** pandas stores the names of a frame's rows as its last columns, and says which those are. */
function indexColumns({ metadata }: ParquetFile): string[] {
  try {
    const about = metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value ?? "";
    return JSON.parse(about).index_columns.filter((column: unknown) => typeof column === "string");
  } catch {
    return [];
  }
}

function lineOf(values: readonly unknown[]): string {
  return `${values.map(cellOf).join(",")}\n`;
}

function cellOf(value: unknown): string {
  if (typeof value === "string") return `"${value.replaceAll('"', '""')}"`;
  if (value instanceof Date)
    return (value.toJSON() ?? "").slice(0, value instanceof WallTime ? -1 : undefined);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (value === null || value === undefined || Number.isNaN(value)) return "";
  return typeof value === "object" ? cellOf(JSON.stringify(value)) : String(value);
}
