import { listOf } from "../../schemas/options/fields.js";
import { FORGOTTEN } from "../batches/cell-memory.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { namesTable } from "../detect/column-names.js";
import { picksFields } from "../detect/fitting-options.js";
import type { Sniffed } from "../detect/header.js";
import type { CsvRecord } from "../files/csv-record.js";
import { RowFault } from "../files/limits.js";
import { describeColumns, type HeadedFile, headedFiles, readRows } from "./headed-files.js";
import { ItemRows } from "./item-rows.js";
import { ReusedIds } from "./reused-ids.js";
import { RunSkimmer } from "./run-skimmer.js";
import { type TableColumns, tableShape } from "./table-columns.js";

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
    files.map((headed, index) => ({ headed, ...shapes[index] })),
    bench,
  );
}

/** Takes the cells as bytes, and makes no string of any. */
function plainReader(
  files: readonly HeadedFile[],
  columns: readonly TableColumns[],
  bench: Workbench,
): Reader {
  const { options, reading, times } = bench;
  const [rows, reuse] = [new ItemRows(bench), new ReusedIds()];
  const { vocabulary, basketIds } = rows;
  const skimmer = new RunSkimmer(bench.runs);
  const isLabelled = columns.some(({ labels }) => labels >= 0);
  let lastTimeText: string | null = null;
  let lastTime = 0;

  function onRow(record: CsvRecord, column: TableColumns, separator: number): void {
    let item = skimmer.recall(record, column.items);
    if (item === FORGOTTEN && record.isBlankField(column.items)) {
      rows.itemless++;
      return;
    }
    if (record.isBlankField(column.baskets)) throw new RowFault("the row has no basket id");
    // The time is read before the basket gets its ordinal, so that a skipped row leaves no gap.
    const timeText = times === null ? "" : record.text(column.times);
    const sameTime = times === null || (timeText === lastTimeText && !times.undecided);
    if (!sameTime) lastTime = times.read(timeText);
    if (times !== null) lastTimeText = times.undecided ? null : timeText;

    if (item === FORGOTTEN) {
      item = vocabulary.internField(record, column.items);
      if (column.labels >= 0) vocabulary.labelFrom(item, record, column.labels);
      if (!isLabelled || vocabulary.hasLabel(item)) skimmer.remember(item);
    }
    const basket = basketIds.internField(record, column.baskets);
    if (rows.addRow(basket, item, lastTime, sameTime)) reuse.see(basket, record);
    if (!record.maySkim || times?.undecided) return;
    const more = skimmer.skim(record, column, separator, rows.roomIn(basket));
    rows.count(basket, more);
    record.rowsTakenAfter = more;
  }

  return {
    format: "table",
    ...rows.parts,
    details: (): string[] => describeColumns(files, columns[0]),
    async *read(): AsyncGenerator<void> {
      for (const [i, file] of files.entries()) {
        if (options.sessionGap === undefined) reuse.watch(file.header, columns[i]);
        const separator = file.header.separator.charCodeAt(0);
        yield* readRows(file, reading, (record) => onRow(record, columns[i], separator), {
          neededFields: Object.values(columns[i]),
        });
      }
      const doubt = reuse.warning(basketIds.size);
      if (doubt !== null) reading.warnings.add(doubt);
      rows.warnOfItemless();
    },
  };
}
