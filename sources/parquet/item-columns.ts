import type { Reader, Workbench } from "../batches/reader.js";
import { type Fields, pathsOf } from "../fields/choose-fields.js";
import type { Path } from "../fields/paths.js";
import { ItemRows } from "../formats/item-rows.js";
import { describeFields } from "../formats/records.js";
import type { CodedColumn } from "./coded-column.js";
import { GroupRows } from "./group-rows.js";
import { isFlat, type ParquetFile, type RowGroup, rowGroups } from "./parquet-file.js";
import { readColumn } from "./read-column.js";

export const columnOf = ({ legs }: Path): string => String(legs[0][0]);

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
      for (const file of files) yield* readFile(file, fields, rows, bench);
      rows.warn(fields.baskets[0].text);
    },
  };
}

async function* readFile(
  file: ParquetFile,
  fields: Fields,
  rows: ItemRows,
  bench: Workbench,
): AsyncGenerator<void> {
  const { item, baskets, times, label, day } = fields;
  const groups = [
    ...rowGroups(
      file,
      pathsOf(fields).map(([, path]) => columnOf(path)),
    ),
  ];
  const ofDays =
    day !== null && isFlat(file, columnOf(day.place)) ? [...rowGroups(file, [columnOf(day.place)])] : [];
  const read = (group: RowGroup, path: Path): Promise<CodedColumn> => readColumn(file, group, columnOf(path));
  function startOn(group: RowGroup | undefined): Promise<CodedColumn[]> {
    const columns = Promise.all(group ? [item, ...baskets, ...times].map((path) => read(group, path)) : []);
    // Nobody waits for it if the group before is at fault.
    columns.catch(() => {});
    return columns;
  }

  let next = startOn(groups[0]);
  for (const [at, rowGroup] of groups.entries()) {
    const [items, ids, clock = null] = await next;
    next = startOn(groups[at + 1]);
    const placeOf = (row: number): string => `${file.name}, row ${rowGroup.rowStart + row + 1}`;
    const group = new GroupRows({ items, baskets: ids, times: clock }, fields, rows, bench, placeOf);
    group.takeAll();
    bench.reading.rows += rowGroup.rowEnd - rowGroup.rowStart;
    if (label !== null && group.lacksLabels) group.name(await read(rowGroup, label), label);
    if (day !== null && at in ofDays && group.hasWatchedBaskets())
      group.seeDays(clock !== null && day.place === times[0] ? clock : await read(ofDays[at], day.place));
    yield;
  }
  rows.endFile(file.name);
}
