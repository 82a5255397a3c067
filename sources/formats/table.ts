import { withRoom } from "../../schemas/data/item-lists.js";
import { listOf } from "../../schemas/options/fields.js";
import { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import { namesTable } from "../detect/column-names.js";
import type { Sniffed } from "../detect/header.js";
import type { CsvRecord } from "../files/csv-record.js";
import { basketTooLarge, MAX_BASKET_ITEMS, RowFault } from "../files/limits.js";
import { describeColumns, headedFiles, readRows } from "./headed-files.js";
import { ReusedIds } from "./reused-ids.js";
import { type TableColumns, tableShape } from "./table-columns.js";

/** A row per basket and item, in any order. */
export async function tableReader(inputs: readonly Sniffed[], bench: Workbench): Promise<Reader> {
  const { options, reading, runs, times } = bench;
  const files = headedFiles(
    inputs,
    [...listOf(options.basketColumn), options.itemColumn],
    namesTable,
    options.separator,
  );
  const shapes = files.map((file) => tableShape(file, bench));
  if (shapes.some(({ hasLists }) => hasLists))
    return (await import("./table-records.js")).tableRecordsReader("table", inputs, bench);
  const columns = shapes.map((shape) => shape.columns);
  const reuse = new ReusedIds();
  const vocabulary = new ByteVocabulary();
  const basketIds = new ByteVocabulary();
  let rowsOfBasket: Int32Array = new Int32Array(1024);
  let lastTimeText: string | null = null;
  let lastTime = 0;
  let itemless = 0;

  function onRow(record: CsvRecord, column: TableColumns): void {
    if (record.isBlankField(column.items)) {
      itemless++;
      return;
    }
    if (record.isBlankField(column.baskets)) throw new RowFault("the row has no basket id");
    // The time is read before the basket gets its ordinal, so that a skipped row leaves no gap.
    const timeText = times === null ? "" : record.text(column.times);
    const sameTime = times === null || (timeText === lastTimeText && !times.undecided);
    if (!sameTime) lastTime = times.read(timeText);
    lastTimeText = times?.undecided ? null : timeText;

    const item = vocabulary.internField(record, column.items);
    const basket = basketIds.internField(record, column.baskets);
    if (basket === rowsOfBasket.length) rowsOfBasket = withRoom(rowsOfBasket, basket + 1);
    if (++rowsOfBasket[basket] > MAX_BASKET_ITEMS) throw basketTooLarge();
    runs.push(item);
    if (column.labels >= 0) vocabulary.labelFrom(item, record, column.labels);
    if (sameTime && runs.lastRunIs(basket)) runs.extendRun();
    else {
      runs.endRun(basket, lastTime);
      reuse.see(basket, record);
    }
  }

  return {
    format: "table",
    vocabulary,
    whole: false,
    details: (): string[] => describeColumns(files, columns[0]),
    basketId: (ordinal: number): string => basketIds.id(ordinal),
    async *read(): AsyncGenerator<void> {
      for (const [i, file] of files.entries()) {
        if (options.sessionGap === undefined) reuse.watch(file.header, columns[i]);
        yield* readRows(file, reading, (record) => onRow(record, columns[i]));
      }
      const doubt = reuse.warning(basketIds.size);
      if (doubt !== null) reading.warnings.add(doubt);
      if (itemless > 0)
        reading.warnings.add(`left out ${itemless} ${itemless === 1 ? "row" : "rows"} with no item`);
    },
  };
}
