import { RoundedNumber } from "../../schemas/data/json.js";
import { NO_ITEM } from "../batches/byte-vocabulary.js";
import type { Workbench } from "../batches/reader.js";
import type { Fields } from "../fields/choose-fields.js";
import { textOf } from "../fields/field-text.js";
import type { Path } from "../fields/paths.js";
import { asTime } from "../fields/row-picker.js";
import { RowFault } from "../files/limits.js";
import type { ItemRows } from "../formats/item-rows.js";
import type { CodedColumn } from "./coded-column.js";

const UNKNOWN = -2;

export interface GroupColumns {
  readonly items: CodedColumn;
  readonly baskets: CodedColumn;
  readonly times: CodedColumn | null;
}

/** Takes one group's rows, each an item of a basket, by the codes of their columns. */
export class GroupRows {
  /** The rows whose item has no label yet. */
  readonly unnamed: number[] = [];
  /** By code. */
  private readonly itemOf: Int32Array;
  private readonly basketOf: Int32Array;
  /** The same as `itemOf` once the item needs no label, and until then UNKNOWN. */
  private readonly settled: Int32Array;
  private row: number = 0;

  constructor(
    private readonly columns: GroupColumns,
    private readonly fields: Fields,
    private readonly rows: ItemRows,
    private readonly bench: Workbench,
    private readonly placeOf: (row: number) => string,
  ) {
    this.itemOf = new Int32Array(columns.items.codeCount).fill(UNKNOWN);
    this.settled = this.itemOf.slice();
    this.basketOf = new Int32Array(columns.baskets.codeCount).fill(UNKNOWN);
  }

  takeAll(): void {
    while (this.row < this.columns.items.codes.length) {
      try {
        this.takeRun();
      } catch (fault) {
        this.reject(this.row++, fault);
      }
    }
  }

  name(labels: CodedColumn, path: Path): void {
    const { vocabulary } = this.rows;
    for (const row of this.unnamed) {
      const item = this.itemOf[this.columns.items.codes[row]];
      try {
        const label = vocabulary.hasLabel(item) ? "" : textOf(labels.valueOf(labels.codes[row]), path);
        if (label !== "" && label !== vocabulary.id(item)) vocabulary.label(item, label);
      } catch (fault) {
        this.reject(row, fault);
      }
    }
  }

  /** Takes the next row, and those after it that have its basket and time and a settled item. */
  private takeRun(): void {
    const { rows, settled, row: first } = this;
    const { items, baskets, times } = this.columns;
    const item =
      settled[items.codes[first]] === UNKNOWN ? this.learnItem(first) : settled[items.codes[first]];
    if (item === NO_ITEM) {
      rows.itemless++;
      this.row++;
      return;
    }
    // The time is read before the basket gets its ordinal, so that a skipped row leaves no gap.
    const time = times === null ? 0 : this.timeAt(first, times);
    const basket = this.basketAt(first);
    rows.addRow(basket, item, time, times === null);
    if (settled[items.codes[first]] === UNKNOWN) this.unnamed.push(first);

    const { runs } = this.bench;
    const [itemCodes, basketCodes, timeCodes] = [items.codes, baskets.codes, (times ?? baskets).codes];
    const end = Math.min(itemCodes.length, first + 1 + rows.roomIn(basket));
    let row = first + 1;
    for (
      ;
      row < end && basketCodes[row] === basketCodes[first] && timeCodes[row] === timeCodes[first];
      row++
    ) {
      if (settled[itemCodes[row]] < 0) break;
      runs.push(settled[itemCodes[row]]);
    }
    runs.extendRun();
    rows.count(basket, row - first - 1);
    this.row = row;
  }

  private learnItem(row: number): number {
    const [{ items }, { vocabulary }] = [this.columns, this.rows];
    const code = items.codes[row];
    if (this.itemOf[code] === UNKNOWN) this.itemOf[code] = items.intern(code, vocabulary, this.fields.item);
    const item = this.itemOf[code];
    if (item === NO_ITEM || this.fields.label === null || vocabulary.hasLabel(item))
      this.settled[code] = item;
    return item;
  }

  private basketAt(row: number): number {
    const { baskets } = this.columns;
    const code = baskets.codes[row];
    if (this.basketOf[code] === UNKNOWN)
      this.basketOf[code] = baskets.intern(code, this.rows.basketIds, this.fields.baskets[0]);
    if (this.basketOf[code] === NO_ITEM) throw this.noBasket();
    return this.basketOf[code];
  }

  /** A time that is in doubt is noted beside the next run, so the row must be sure to make one. */
  private timeAt(row: number, times: CodedColumn): number {
    const [{ baskets }, [path]] = [this.columns, this.fields.baskets];
    const code = baskets.codes[row];
    if (this.basketOf[code] < 0 && textOf(baskets.valueOf(code), path) === "") throw this.noBasket();
    return this.rows.timeOf(asTime(times.valueOf(times.codes[row]), this.fields.times[0]));
  }

  private noBasket(): RowFault {
    return new RowFault(`the row has no basket id in ${this.fields.baskets[0].text}`);
  }

  private reject(row: number, fault: unknown): void {
    this.bench.reading.reject(
      this.placeOf(row),
      fault instanceof RoundedNumber ? new RowFault(fault.message) : fault,
    );
  }
}
