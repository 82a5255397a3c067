import { FORGOTTEN } from "../batches/cell-memory.js";
import type { Workbench } from "../batches/reader.js";
import type { CsvRecord } from "../files/csv-record.js";
import { RowFault } from "../files/limits.js";
import { dayIn, endOfDay } from "../times/days.js";
import { type HeadedFile, readRows } from "./headed-files.js";
import type { ItemRows } from "./item-rows.js";
import { RunSkimmer } from "./run-skimmer.js";
import type { LineColumns } from "./table-columns.js";

/** Reads a table whose every row is one item of a basket. It takes the cells as bytes, and makes no string of any. */
export function readItemLines(
  headed: HeadedFile,
  column: LineColumns,
  rows: ItemRows,
  bench: Workbench,
): AsyncIterable<boolean> {
  const { reading, runs, times } = bench;
  const { vocabulary, basketIds, reuse } = rows;
  const skimmer = new RunSkimmer(runs);
  const separator = headed.header.separator.charCodeAt(0);
  let lastTimeText: string | null = null;
  let lastTime = 0;

  function onRow(record: CsvRecord): void {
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
      if (column.labels < 0 || vocabulary.hasLabel(item)) skimmer.remember(item);
    }
    const basket = rows.count(basketIds.addField(record, column.baskets), 1);
    runs.push(item);
    if (sameTime && runs.lastRunIs(basket)) runs.extendRun();
    else runs.endRun(basket, lastTime);
    const dayEnd = basket < reuse.watched ? seeDay(basket, record) : -1;
    // Cells past the header's must be looked at, to be sure that they are blank.
    if (!record.maySkim || times?.undecided || record.length > headed.header.names.length) return;
    const more = skimmer.skim(record, column, separator, dayEnd, rows.roomIn(basket));
    rows.count(basket, more);
    record.rowsTakenAfter = more;
  }

  /** Returns where the day ends. */
  function seeDay(basket: number, { bytes, starts, ends }: CsvRecord): number {
    const end = endOfDay(bytes, starts[column.days], ends[column.days]);
    reuse.see(basket, dayIn(bytes, starts[column.days], end));
    return end;
  }

  const neededFields = [column.baskets, column.items, column.labels, column.times];
  return readRows(headed, reading, onRow, { neededFields });
}
