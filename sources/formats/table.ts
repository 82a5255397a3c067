import { listOf } from "../../schemas/options/fields.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { namesTable } from "../detect/column-names.js";
import { picksFields } from "../detect/fitting-options.js";
import { nameForFlag, type Sniffed } from "../detect/header.js";
import { vectorIn } from "../fields/cell-lists.js";
import { describeColumns, type HeadedFile, headedFiles } from "./headed-files.js";
import { ItemRows } from "./item-rows.js";
import { readInShares } from "./shared-lines.js";
import { dayColumn, type TableColumns, tableShape } from "./table-columns.js";

/** A row per basket and item, in any order, or with several items in a cell. */
export async function tableReader(inputs: readonly Sniffed[], bench: Workbench): Promise<Reader> {
  const { options } = bench;
  const files = headedFiles(
    inputs,
    [...listOf(options.basketColumn), options.itemColumn],
    namesTable,
    options.separator,
  );
  const shapes = files.map((file) => tableShape(file, bench));
  if (!picksFields("table", options) && !shapes.some(({ hasLists }) => hasLists))
    return plainReader(
      files,
      shapes.map(({ columns }) => columns),
      bench,
    );
  const { tableRecordsReader } = await import("./table-records.js");
  return tableRecordsReader(
    "table",
    shapes.map(({ columns, hasLists, hasVectors }, index) => ({
      headed: files[index],
      columns,
      hasLists,
      recordOf: hasVectors
        ? (cells: unknown[]) => cells.with(columns.items, vectorIn(String(cells[columns.items])))
        : undefined,
    })),
    bench,
  );
}

function plainReader(
  files: readonly HeadedFile[],
  columns: readonly TableColumns[],
  bench: Workbench,
): Reader {
  const rows = new ItemRows(bench);
  return {
    format: "table",
    ...rows.parts,
    details: (): string[] => describeColumns(files, columns[0]),
    async *read(): AsyncGenerator<void> {
      for (const [i, file] of files.entries()) {
        const { baskets, items, labels, times } = columns[i];
        const day = dayColumn(file, { baskets: [baskets], times: [times], items: [items], labels: [labels] });
        rows.watchDays(day);
        yield* readInShares(file, { ...columns[i], days: day?.place ?? -1 }, rows, bench);
        rows.endFile(file.file.name);
      }
      rows.warn(files[0] && nameForFlag(files[0].header, columns[0].baskets));
    },
  };
}
