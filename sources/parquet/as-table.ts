import { parseFilter } from "../../schemas/data/filter.js";
import { WallTime } from "../../schemas/data/time-zone.js";
import { BasketflowError } from "../../schemas/errors.js";
import { listOf } from "../../schemas/options/fields.js";
import type { InputOptions } from "../../schemas/options/input.js";
import { TOTAL, totalRowDoubt } from "../detect/totals.js";
import { forShell } from "../fields/for-shell.js";
import { convertedFile } from "../files/converted-file.js";
import type { InputFile } from "../files/input-file.js";
import { columnNames, isFlat, openParquetFile, type ParquetFile, rowGroups } from "./parquet-file.js";
import { readColumn } from "./read-column.js";
import { rowLists } from "./row-values.js";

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
    for await (const rows of rowLists(file, columns)) yield Buffer.from(rows.map(lineOf).join(""));
  }
  const warning =
    options.filter === undefined
      ? await totalRowIn(
          file,
          index.filter((name) => !named.includes(name)),
        )
      : undefined;
  return { ...convertedFile(stored, file.name, convert), part: "Parquet", warning };
}

/** pandas puts the margin last, and its name in an index that the table leaves out. */
async function totalRowIn(file: ParquetFile, index: readonly string[]): Promise<string | undefined> {
  const name = index.find((column) => isFlat(file, column));
  const group = name === undefined ? undefined : [...rowGroups(file, [name])].at(-1);
  if (name === undefined || group === undefined) return undefined;
  const column = await readColumn(file, group, name);
  const id = String(column.valueOf(column.codes[column.codes.length - 1]));
  return TOTAL.test(id) ? `${totalRowDoubt(name, id)} --skip-column ${forShell(name)}` : undefined;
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
