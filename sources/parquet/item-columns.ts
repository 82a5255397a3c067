import type { Reader, Workbench } from "../batches/reader.js";
import { type Fields, pathsOf } from "../fields/choose-fields.js";
import type { Path } from "../fields/paths.js";
import { ItemRows } from "../formats/item-rows.js";
import { describeFields } from "../formats/records.js";
import { CodedColumn } from "./coded-column.js";
import { GroupRows } from "./group-rows.js";
import { isFlat, type ParquetFile, type RowGroup, rowGroups } from "./parquet-file.js";

const columnOf = ({ legs }: Path): string => String(legs[0][0]);

/** Whether each row is one item of one basket, in plain columns that need no more than to be read. */
export function isRowAnItem(fields: Fields, files: readonly ParquetFile[]): boolean {
  const { baskets, times, day, filters, without, itemSeparator, words } = fields;
  const isPlain = (path: Path): boolean =>
    path.legs.flat().length === 1 &&
    path.legs.length === 1 &&
    files.every((file) => isFlat(file, columnOf(path)));
  const needsMore =
    times.length > 1 || filters.length + without.size > 0 || (itemSeparator ?? words) !== null;
  const isDayNested = day !== null && day.place.legs.flat().length > 1;
  return (
    baskets.length === 1 && !needsMore && !isDayNested && pathsOf(fields).every(([, path]) => isPlain(path))
  );
}

/** Reads such rows by their columns' codes, and makes no object of any. */
export function itemColumnsReader(files: readonly ParquetFile[], fields: Fields, bench: Workbench): Reader {
  const rows = new ItemRows(bench);
  rows.watchDays(fields.day);
  return {
    format: "parquet",
    ...rows.parts,
    details: () => describeFields(fields),
    async *read(): AsyncGenerator<void> {
      const columns = pathsOf(fields).map(([, path]) => columnOf(path));
      for (const file of files) {
        const day = fields.day && columnOf(fields.day.place);
        const ofDays = day !== null && isFlat(file, day) ? rowGroups(file, [day]) : null;
        for (const rowGroup of rowGroups(file, columns)) {
          const group = await readGroup(file, rowGroup, fields, rows, bench);
          const days = ofDays?.next().value;
          if (days && group.hasWatchedBaskets())
            group.seeDays(await CodedColumn.read(file, days, day as string));
          yield;
        }
      }
      rows.warn();
    },
  };
}

async function readGroup(
  file: ParquetFile,
  rowGroup: RowGroup,
  fields: Fields,
  rows: ItemRows,
  bench: Workbench,
): Promise<GroupRows> {
  const { rowStart, rowEnd } = rowGroup;
  const read = (path: Path): Promise<CodedColumn> => CodedColumn.read(file, rowGroup, columnOf(path));
  const [items, baskets, times = null] = await Promise.all(
    [fields.item, ...fields.baskets, ...fields.times].map(read),
  );
  const placeOf = (row: number): string => `${file.name}, row ${rowStart + row + 1}`;
  const group = new GroupRows({ items, baskets, times }, fields, rows, bench, placeOf);
  group.takeAll();
  bench.reading.rows += rowEnd - rowStart;
  if (fields.label !== null && group.lacksLabels) group.name(await read(fields.label), fields.label);
  return group;
}
