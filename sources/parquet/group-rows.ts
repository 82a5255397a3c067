import { NO_ITEM } from "../batches/byte-vocabulary.js";
import type { Workbench } from "../batches/reader.js";
import type { Fields } from "../fields/choose-fields.js";
import { textOf } from "../fields/field-text.js";
import type { Path } from "../fields/paths.js";
import { asTime } from "../fields/row-picker.js";
import { RowFault } from "../files/limits.js";
import type { ItemRows } from "../formats/item-rows.js";
import { dayOf, NO_DAY } from "../times/days.js";
import type { CodedColumn } from "./coded-column.js";
import { findRuns } from "./find-runs.js";

/** In place of a number: not looked up yet, or at fault. */
const UNKNOWN = -2;

export interface GroupColumns {
  readonly items: CodedColumn;
  readonly baskets: CodedColumn;
  readonly times: CodedColumn | null;
}

/** Takes one group's rows, each an item of a basket, by the codes of their columns. */
export class GroupRows {
  lacksLabels: boolean = false;
  /** By code. */
  private readonly itemOf: Int32Array;
  private readonly basketOf: Int32Array;
  private lowestBasket: number = Infinity;

  constructor(
    private readonly columns: GroupColumns,
    private readonly fields: Fields,
    private readonly rows: ItemRows,
    private readonly bench: Workbench,
    private readonly placeOf: (row: number) => string,
  ) {
    this.itemOf = new Int32Array(columns.items.codeCount);
    for (let code = 0; code < this.itemOf.length; code++) {
      const item = this.itemOrUnknown(code);
      this.itemOf[code] = item;
      if (item >= 0 && !rows.vocabulary.hasLabel(item)) this.lacksLabels = true;
    }
    this.basketOf = new Int32Array(columns.baskets.codeCount).fill(UNKNOWN);
  }

  takeAll(): void {
    const { runs } = this.bench;
    const { items, baskets, times } = this.columns;
    runs.reserve(items.codes.length + 1);
    const base = runs.used;
    const keys = [baskets.codes, (times ?? baskets).codes] as const;
    const { count, starts, firstRows } = findRuns(items.codes, this.itemOf, keys, runs.items.subarray(base));
    if (starts[count] < items.codes.length) this.accountForOthers();
    for (let run = 0; run < count; run++) {
      const start = starts[run];
      const end = starts[run + 1];
      try {
        // The time is read before the basket gets its ordinal, so that a skipped row leaves no gap.
        const time = times === null ? 0 : this.timeAt(firstRows[run], times);
        const basket = this.rows.count(this.basketAt(firstRows[run]), end - start);
        if (runs.used < base + start) runs.items.copyWithin(runs.used, base + start, base + end);
        runs.used += end - start;
        runs.endRun(basket, time);
        if (basket < this.lowestBasket) this.lowestBasket = basket;
      } catch (fault) {
        for (let row = firstRows[run]; row < firstRows[run + 1]; row++)
          if (this.itemOf[items.codes[row]] >= 0) this.reject(row, fault);
      }
    }
  }

  name(labels: CodedColumn, path: Path): void {
    const { vocabulary } = this.rows;
    const { codes } = this.columns.items;
    for (let row = 0; row < codes.length; row++) {
      const item = this.itemOf[codes[row]];
      if (item < 0 || vocabulary.hasLabel(item)) continue;
      try {
        const label = textOf(labels.valueOf(labels.codes[row]), path);
        if (label !== "" && label !== vocabulary.id(item)) vocabulary.label(item, label);
      } catch (fault) {
        this.reject(row, fault);
      }
    }
  }

  hasWatchedBaskets(): boolean {
    return this.lowestBasket < this.rows.reuse.watched;
  }

  seeDays(days: CodedColumn): void {
    const { reuse } = this.rows;
    const { items, baskets } = this.columns;
    for (let row = 0, code = -1, day = NO_DAY; row < days.codes.length; row++) {
      const basket = this.basketOf[baskets.codes[row]];
      if (basket < 0 || basket >= reuse.watched || this.itemOf[items.codes[row]] < 0) continue;
      if (days.codes[row] !== code) [code, day] = [days.codes[row], dayOf(days.valueOf(days.codes[row]))];
      reuse.see(basket, day);
    }
  }

  private itemOrUnknown(code: number): number {
    try {
      return this.columns.items.intern(code, this.rows.vocabulary, this.fields.item);
    } catch {
      return UNKNOWN;
    }
  }

  /** The rows that have no item, or one that is at fault, which is met again here. */
  private accountForOthers(): void {
    const { items } = this.columns;
    for (let row = 0; row < items.codes.length; row++) {
      const item = this.itemOf[items.codes[row]];
      if (item === NO_ITEM) this.rows.itemless++;
      if (item !== UNKNOWN) continue;
      try {
        items.intern(items.codes[row], this.rows.vocabulary, this.fields.item);
      } catch (fault) {
        this.reject(row, fault);
      }
    }
  }

  private basketAt(row: number): number {
    const { baskets } = this.columns;
    const code = baskets.codes[row];
    if (this.basketOf[code] === UNKNOWN)
      this.basketOf[code] = baskets.basketOf(code, this.rows.basketIds, this.fields.baskets[0]);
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
    this.bench.reading.reject(this.placeOf(row), fault);
  }
}
