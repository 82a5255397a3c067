import { WallTime } from "../../schemas/data/time-zone.js";
import { BasketflowError } from "../../schemas/errors.js";
import { convertedFile } from "../files/converted-file.js";
import type { InputFile } from "../files/input-file.js";
import { columnNames, isFlat, openParquetFile } from "./parquet-file.js";
import { rowObjects } from "./row-objects.js";

const ROWS_A_CHUNK = 4096;
/** What pandas calls an index that has no name. */
const INDEX = /^__index_level_\d+__$/;

/** The file as if it were saved as CSV, for the formats whose rows are cells. */
export async function parquetAsTable(stored: InputFile): Promise<InputFile> {
  const file = await openParquetFile(stored);
  const columns = columnNames(file).filter((name) => !INDEX.test(name));
  const nested = columns.find((column) => !isFlat(file, column));
  if (nested !== undefined)
    throw new BasketflowError(
      "BAD_OPTION",
      `the column "${nested}" of ${file.name} holds lists or records; leave out --format, and name the items with --item-column`,
    );
  async function* convert(): AsyncGenerator<Buffer> {
    yield Buffer.from(lineOf(columns));
    for await (const rows of rowObjects(file, columns))
      for (let from = 0; from < rows.length; from += ROWS_A_CHUNK) {
        const lines = rows
          .slice(from, from + ROWS_A_CHUNK)
          .map((row) => lineOf(columns.map((name) => row[name])));
        yield Buffer.from(lines.join(""));
      }
  }
  return { ...convertedFile(stored, file.name, convert), part: "Parquet" };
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
