import { parquetReadObjects, type SchemaTree } from "hyparquet";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { compressors } from "hyparquet-compressors";
import { WallTime } from "../../schemas/data/time-zone.js";
import { readError } from "../files/read-error.js";
import { type ParquetFile, rowGroups } from "./parquet-file.js";

type Parsers = typeof DEFAULT_PARSERS;
type Row = Record<string, unknown>;

const wall =
  <T>(parse: (stored: T) => Date) =>
  (stored: T): Date =>
    new WallTime(parse(stored).getTime());
const OF_INSTANTS: Parsers = { ...DEFAULT_PARSERS, dateFromDays: wall(DEFAULT_PARSERS.dateFromDays) };
const OF_WALL_TIMES: Parsers = {
  ...OF_INSTANTS,
  timestampFromMilliseconds: wall(DEFAULT_PARSERS.timestampFromMilliseconds),
  timestampFromMicroseconds: wall(DEFAULT_PARSERS.timestampFromMicroseconds),
  timestampFromNanoseconds: wall(DEFAULT_PARSERS.timestampFromNanoseconds),
};

/** hyparquet takes every timestamp for one in UTC, even where the column says that it has no zone. */
export function parsersFor(column: SchemaTree): Parsers {
  const hasNoZone = ({ element: { logical_type: type }, children }: SchemaTree): boolean =>
    (type?.type === "TIMESTAMP" && !type.isAdjustedToUTC) || children.some(hasNoZone);
  return hasNoZone(column) ? OF_WALL_TIMES : OF_INSTANTS;
}

/** The rows of each group, or the first `most` of them, with these columns only. */
export async function* rowObjects(
  file: ParquetFile,
  columns: readonly string[],
  most: number = Infinity,
): AsyncGenerator<Row[]> {
  const wanted = file.schema.children.filter(({ element }) => columns.includes(element.name));
  try {
    for (const { rowStart, rowEnd } of rowGroups(file, columns)) {
      let rows: Row[] | undefined;
      for (const parsers of new Set(wanted.map(parsersFor))) {
        const more = await parquetReadObjects({
          ...{ file: file.bytes, metadata: file.metadata, compressors, parsers, rowStart },
          rowEnd: Math.min(rowEnd, rowStart + most),
          columns: wanted
            .filter((column) => parsersFor(column) === parsers)
            .map(({ element }) => element.name),
        });
        rows = rows?.map((row, index) => Object.assign(row, more[index])) ?? more;
      }
      yield rows ?? [];
    }
  } catch (error) {
    throw readError(file.name, error);
  }
}
