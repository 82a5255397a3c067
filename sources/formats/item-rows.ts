import type { SourceBatch } from "../../schemas/data/input.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import type { PlainVocabulary } from "../../schemas/data/packed-vocabulary.js";
import { BasketIds, type PlainBasketIds } from "../batches/basket-ids.js";
import { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { DayField } from "../detect/day-field.js";
import type { PickedRow } from "../fields/row-picker.js";
import { basketTooLarge, MAX_BASKET_ITEMS } from "../files/limits.js";
import { oddBaskets, oddItems } from "./odd-ids.js";
import { ReusedIds } from "./reused-ids.js";

/** All that another thread has read of an input, as plain data. */
export interface ReadShare {
  readonly runs: SourceBatch;
  readonly vocabulary: PlainVocabulary;
  readonly basketIds: PlainBasketIds;
  readonly days: Int32Array;
  readonly rows: number;
  readonly itemless: number;
}

/** What every reader keeps whose rows name their baskets, in any order. */
export class ItemRows {
  readonly vocabulary: ByteVocabulary = new ByteVocabulary();
  readonly basketIds: BasketIds = new BasketIds();
  readonly reuse: ReusedIds = new ReusedIds();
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

  /** The ids of --session-gap are meant to come back. */
  watchDays(field: DayField<unknown> | null): void {
    if (this.bench.options.sessionGap === undefined) this.reuse.watch(field);
  }

  endFile(name: string): void {
    if (this.bench.options.sessionGap === undefined) this.reuse.endFile(name, this.itemsOfBasket);
  }

  /** Of the run that will be ended next. */
  timeOf(time: PickedRow["time"]): number {
    const { times } = this.bench;
    if (times === null || time === null) return Number.NaN;
    return time instanceof Date ? times.fromDate(time) : times.read(time);
  }

  toShare(): ReadShare {
    const { bench, itemless } = this;
    const [vocabulary, basketIds] = [this.vocabulary.toPlain(), this.basketIds.toPlain()];
    return {
      runs: bench.runs.take(false),
      vocabulary,
      basketIds,
      days: this.reuse.dayOfBasket,
      rows: bench.reading.rows,
      itemless,
    };
  }

  /** Adds the next share of the file of this name, as if it had been read here. Gives its baskets' ordinals. */
  addShare(share: ReadShare, name: string): Int32Array {
    const { runs, reading } = this.bench;
    const itemOf = this.vocabulary.addAll(share.vocabulary);
    const basketOf = this.basketIds.addAll(share.basketIds);
    const { starts, items, baskets } = share.runs;
    runs.reserve(items.length);
    const { items: all, used: base } = runs;
    for (let at = 0; at < items.length; at++) all[base + at] = itemOf[items[at]];
    for (let run = 0; run < baskets.length; run++) {
      const basket = basketOf[baskets[run]];
      if (starts[run + 1] - starts[run] > this.roomIn(basket)) throw basketTooLarge().at(name);
      runs.used = base + starts[run + 1];
      runs.endRun(this.count(basket, starts[run + 1] - starts[run]), 0);
    }
    reading.rows += share.rows;
    this.itemless += share.itemless;
    return basketOf;
  }

  /** Once all is read. `basketColumn` is what a flag calls the first field of the baskets' ids. */
  warn(basketColumn: string | undefined): void {
    const { itemless, basketIds, bench } = this;
    const doubts = [
      this.reuse.warning(basketIds.size) ?? [],
      basketColumn === undefined ? [] : oddBaskets(basketIds, basketColumn),
      bench.options.textColumn === undefined ? oddItems(this.vocabulary) : [],
      itemless === 0 ? [] : `left out ${itemless} ${itemless === 1 ? "row" : "rows"} with no item`,
    ];
    for (const doubt of doubts.flat()) bench.reading.warnings.add(doubt);
  }

  /** How many more items a basket may take. */
  roomIn(basket: number): number {
    return MAX_BASKET_ITEMS - (basket < this.itemsOfBasket.length ? this.itemsOfBasket[basket] : 0);
  }

  count(basket: number, items: number): number {
    if (basket >= this.itemsOfBasket.length) this.itemsOfBasket = withRoom(this.itemsOfBasket, basket + 1);
    this.itemsOfBasket[basket] += items;
    if (this.itemsOfBasket[basket] > MAX_BASKET_ITEMS) throw basketTooLarge();
    return basket;
  }
}
