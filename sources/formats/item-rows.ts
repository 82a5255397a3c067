import { IdTable } from "../../schemas/data/id-table.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { PickedRow } from "../fields/row-picker.js";
import { basketTooLarge, MAX_BASKET_ITEMS } from "../files/limits.js";

/** What every reader keeps whose rows name their baskets, in any order. */
export class ItemRows {
  readonly vocabulary: ByteVocabulary = new ByteVocabulary();
  readonly basketIds: ByteVocabulary = new ByteVocabulary(new IdTable());
  /** How many rows had no item. */
  itemless: number = 0;
  private itemsOfBasket: Int32Array = new Int32Array(1024);

  /** `whole` says that each record is one basket with one time. */
  constructor(
    protected readonly bench: Workbench,
    private readonly whole: boolean = false,
  ) {}

  get parts(): Pick<Reader, "vocabulary" | "whole" | "basketId"> {
    const { vocabulary, whole, basketIds } = this;
    return {
      vocabulary,
      whole,
      basketId: (ordinal) => (basketIds.size === 0 ? null : basketIds.id(ordinal)),
    };
  }

  /** Adds one row. Returns whether it began a run, as it does unless it has the basket and time of the last. */
  addRow(basket: number, item: number, time: number, isSameTime: boolean): boolean {
    const { runs } = this.bench;
    this.count(basket, 1);
    runs.push(item);
    const goesOn = isSameTime && runs.lastRunIs(basket);
    if (goesOn) runs.extendRun();
    else runs.endRun(basket, time);
    return !goesOn;
  }

  /** Of the run that will be ended next. */
  timeOf(time: PickedRow["time"]): number {
    const { times } = this.bench;
    if (times === null || time === null) return Number.NaN;
    return time instanceof Date ? times.fromDate(time) : times.read(time);
  }

  warnOfItemless(): void {
    const { itemless, bench } = this;
    if (itemless > 0)
      bench.reading.warnings.add(`left out ${itemless} ${itemless === 1 ? "row" : "rows"} with no item`);
  }

  /** How many more items a basket that has some may take. */
  roomIn(basket: number): number {
    return MAX_BASKET_ITEMS - this.itemsOfBasket[basket];
  }

  count(basket: number, items: number): number {
    if (basket >= this.itemsOfBasket.length) this.itemsOfBasket = withRoom(this.itemsOfBasket, basket + 1);
    this.itemsOfBasket[basket] += items;
    if (this.itemsOfBasket[basket] > MAX_BASKET_ITEMS) throw basketTooLarge();
    return basket;
  }
}
