import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { RoundedNumber } from "../../schemas/data/json.js";
import { BasketflowError } from "../../schemas/errors.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { type Fields, pathsOf } from "../fields/choose-fields.js";
import { fittingFields } from "../fields/survey.js";
import type { InputFile } from "../files/input-file.js";
import { RowFault } from "../files/limits.js";
import { readError } from "../files/read-error.js";
import { askForFields, recordsReader } from "./records.js";

const SAMPLE_ROWS = 200;
const ROWS_A_BATCH = 16_384;
/** A group of rows is held whole, as objects. */
const MOST_GROUP_VALUES = 50_000_000;
const MOST_GROUP_BYTES = 1024 ** 3;
/** What a record may say about itself: see fields/envelopes.ts. */
const ENVELOPE = ["language", "lang", "__deleted", "__op"];

/** Parquet files, a group of rows at a time, and after the sample only the columns that are needed. */
export async function parquetReader(files: readonly InputFile[], bench: Workbench): Promise<Reader> {
  const { options, reading, clock } = bench;
  let sample: unknown[] = [];
  for (const file of files) if (sample.length === 0) for await (sample of groupsOf(file, null)) break;

  const guess = fittingFields(
    sample.map((value) => ({ value })),
    false,
  );
  const isChosen = (options.itemColumn ?? options.textColumn) !== undefined;
  const itemColumn = options.itemColumn ?? (isChosen ? undefined : guess.itemColumn);
  const isRowAnItem =
    itemColumn !== undefined && itemColumn === guess.itemColumn && !itemColumn.includes("[]");
  const basketColumn = options.basketColumn ?? (isRowAnItem ? guess.basketColumn : undefined);
  if (
    sample.length > 0 &&
    !isChosen &&
    (itemColumn === undefined || (isRowAnItem && basketColumn === undefined))
  )
    throw askForFields(files[0].name, sample);
  const labelColumn = options.labelColumn ?? (isChosen ? undefined : guess.labelColumn);
  const timeColumn = options.timeColumn ?? (clock === "position" ? undefined : (guess.timeColumn ?? "time"));

  async function* read(take: (record: unknown) => void, fields: Fields): AsyncGenerator<void> {
    const needed = pathsOf(fields).map(([, { legs }]) => String(legs[0][0]));
    for (const file of files) {
      let row = 0;
      for await (const group of groupsOf(file, needed)) {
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

  const chosen = { ...options, itemColumn, basketColumn, labelColumn, timeColumn };
  return recordsReader({ format: "parquet", name: files[0].name, sample, read }, chosen, bench);
}

/** With no `needed` columns named, the first rows of every column. */
async function* groupsOf(
  { name, path }: InputFile,
  needed: readonly string[] | null,
): AsyncGenerator<unknown[]> {
  try {
    const file = await asyncBufferFromFile(path as string);
    const metadata = await parquetMetadataAsync(file);
    const all = parquetSchema(metadata).children.map(({ element }) => element.name);
    const missing = metadata.num_rows > 0 ? needed?.find((column) => !all.includes(column)) : undefined;
    if (missing !== undefined)
      throw new BasketflowError(
        "BAD_INPUT",
        `${name} has no column "${missing}"; name only files that have the same columns`,
      );
    const columns = all.filter(
      (column) => needed === null || needed.includes(column) || ENVELOPE.includes(column),
    );
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const chunks = group.columns.flatMap(
        ({ meta_data }) => (columns.includes(meta_data?.path_in_schema[0] ?? "") && meta_data) || [],
      );
      const total = (of: "num_values" | "total_uncompressed_size"): number =>
        chunks.reduce((sum, chunk) => sum + Number(chunk[of]), 0);
      if (total("num_values") > MOST_GROUP_VALUES || total("total_uncompressed_size") > MOST_GROUP_BYTES)
        throw new BasketflowError(
          "INPUT_LIMIT",
          `${name} has a group of rows with over ${MOST_GROUP_VALUES} values or 1 GiB; write it in smaller groups`,
        );
      const rowEnd = rowStart + Math.min(Number(group.num_rows), needed === null ? SAMPLE_ROWS : Infinity);
      if (rowEnd > rowStart)
        yield await parquetReadObjects({ file, metadata, columns, compressors, rowStart, rowEnd });
      rowStart = rowEnd;
    }
  } catch (error) {
    throw readError(name, error);
  }
}
