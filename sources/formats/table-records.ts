import type { Reader, Workbench } from "../batches/reader.js";
import { nameForFlag } from "../detect/header.js";
import { chooseFields, type Fields, pathsOf } from "../fields/choose-fields.js";
import type { Path } from "../fields/paths.js";
import { RowPicker } from "../fields/row-picker.js";
import { quoted } from "../files/reading.js";
import { describeColumns, type HeadedFile, readRows } from "./headed-files.js";
import { PickedRows } from "./picked-rows.js";
import { dayColumn, type TableColumns } from "./table-columns.js";
import { pathInTable } from "./table-paths.js";

/** One file of a table whose rows are taken as records. A record is the list of a row's cells. */
export interface RecordTable {
  readonly headed: HeadedFile;
  /** For the roles that no flag names. */
  readonly columns: Partial<TableColumns>;
  readonly hasLists?: boolean;
  readonly keepsReturns?: boolean;
  /** Gives a row's record, or null to leave the row out. */
  recordOf?(cells: string[], fields: Fields): unknown[] | null;
}

/** A table whose fields are chosen as a topic's are. Plainer choices have faster readers. */
export async function tableRecordsReader(
  format: Reader["format"],
  tables: readonly RecordTable[],
  bench: Workbench,
): Promise<Reader> {
  const chosen = await Promise.all(tables.map((table) => fieldsOf(table, bench)));
  const rows = new PickedRows(bench, chosen[0]?.baskets.length === 0);
  for (const { day } of chosen) if (day !== null) rows.watchDays(day);
  return {
    format,
    ...rows.parts,
    details: () =>
      tables.length === 0
        ? []
        : describe(
            tables.map(({ headed }) => headed),
            chosen[0],
          ),
    async *read(): AsyncGenerator<unknown> {
      const pickers = chosen.map((fields) => new RowPicker(fields));
      for (const [index, { headed, keepsReturns, recordOf }] of tables.entries()) {
        yield* readRows(
          headed,
          bench.reading,
          (row) => {
            const value = recordOf === undefined ? row.texts() : recordOf(row.texts(), chosen[index]);
            if (value !== null) rows.add(pickers[index].pick({ value }));
          },
          {
            keepReturns: keepsReturns,
            neededFields:
              recordOf === undefined ? pathsOf(chosen[index]).map(([, path]) => placeOf(path)) : undefined,
          },
        );
        rows.endFile(headed.file.name);
      }
      if (chosen.length > 0) rows.finish(chosen[0], new Set(pickers.flatMap(({ dropped }) => [...dropped])));
    },
  };
}

function describe(
  files: readonly HeadedFile[],
  { baskets, item, itemSeparator, label, times, words }: Fields,
): string[] {
  const columnOf = (path: Path | null): number =>
    path === null || placeOf(path) >= files[0].header.names.length ? -1 : placeOf(path);
  const roles: Record<string, number>[] = [
    ...baskets.map((path) => ({ baskets: columnOf(path) })),
    { [words === null ? "items" : "words"]: columnOf(item), labels: columnOf(label) },
    ...times.map((path) => ({ times: columnOf(path) })),
  ];
  return [
    ...new Set(roles.flatMap((role) => describeColumns(files, role))),
    ...(item.legs.length > 1 ? ["as lists"] : []),
    ...(itemSeparator === null ? [] : [`joined by ${quoted(itemSeparator)}`]),
  ];
}

async function fieldsOf({ headed, columns, hasLists }: RecordTable, { options }: Workbench): Promise<Fields> {
  const found = new Map<string, number>();
  function standIn(role: keyof TableColumns): string | undefined {
    const column = columns[role] ?? -1;
    if (column < 0) return undefined;
    found.set(`\0${role}`, column);
    return `\0${role}`;
  }
  const filled = {
    ...options,
    basketColumn: options.basketColumn ?? standIn("baskets"),
    itemColumn: options.itemColumn ?? standIn("items"),
    labelColumn: options.labelColumn ?? standIn("labels"),
    timeColumn: options.timeColumn ?? standIn("times"),
  };
  const fields = await chooseFields(filled, (name, flag) => {
    const column = found.get(name);
    const path: Path =
      column === undefined
        ? pathInTable(headed, name, flag)
        : { text: nameForFlag(headed.header, column), root: "value", legs: [[column]] };
    return flag === "--item-column" && hasLists && path.legs.length === 1
      ? { ...path, legs: [...path.legs, []] }
      : path;
  });
  return { ...fields, day: dayPath(headed, fields) };
}

function dayPath(headed: HeadedFile, { baskets, times, item, label }: Fields): Fields["day"] {
  if (baskets.length === 0) return null;
  const found = dayColumn(headed, {
    baskets: baskets.map(placeOf),
    times: times.map(placeOf),
    items: [placeOf(item)],
    labels: label === null ? [] : [placeOf(label)],
  });
  return found && { ...found, place: { text: found.name, root: "value", legs: [[found.place]] } };
}

function placeOf({ legs }: Path): number {
  return Number(legs[0][0]);
}
