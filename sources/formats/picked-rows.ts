import { withRoom } from "../../schemas/data/item-lists.js";
import { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Reader, Workbench } from "../batches/reader.js";
import type { Picked, PickedRow } from "../fields/row-picker.js";
import { basketTooLarge, MAX_BASKET_ITEMS } from "../files/limits.js";
import { quoted } from "../files/reading.js";

/** Turns the rows that were picked from a file's records into runs. */
export class PickedRows {
  private readonly vocabulary: ByteVocabulary = new ByteVocabulary();
  private readonly basketIds: ByteVocabulary = new ByteVocabulary();
  private itemsOfBasket: Int32Array = new Int32Array(1024);
  private records: number = 0;
  private itemless: number = 0;

  /** `whole` says that each record is one basket with one time. */
  constructor(
    private readonly bench: Workbench,
    private readonly whole: boolean,
  ) {}

  get parts(): Pick<Reader, "vocabulary" | "whole" | "basketId"> {
    const { vocabulary, whole, basketIds } = this;
    return {
      vocabulary,
      whole,
      basketId: (ordinal) => (basketIds.size === 0 ? null : basketIds.id(ordinal)),
    };
  }

  add({ rows, ids, labels, itemless }: Picked): void {
    const { vocabulary } = this;
    const { runs } = this.bench;
    const record = this.records;
    let at = 0;
    for (const row of rows) {
      // The time is read before the basket gets its ordinal, so that a skipped row leaves no gap.
      const time = this.timeOf(row);
      this.records = record + 1;
      const basket = row.basket === null ? record : this.count(this.basketIds.add(row.basket), row.end - at);
      for (; at < row.end; at++) {
        const [item, label] = [vocabulary.add(ids[at]), labels[at]];
        if (label !== null && !vocabulary.hasLabel(item)) vocabulary.label(item, label);
        runs.push(item);
      }
      runs.endRun(basket, time);
    }
    this.itemless += itemless;
  }

  /** Warns of what was left out, and of each of `without` that is not among the `dropped`. */
  finish(without: ReadonlySet<string>, dropped: ReadonlySet<string>): void {
    const { itemless } = this;
    const { warnings } = this.bench.reading;
    if (itemless > 0) warnings.add(`left out ${itemless} ${itemless === 1 ? "row" : "rows"} with no item`);
    for (const name of without) if (!dropped.has(name)) warnings.add(matchesNoItem(name));
  }

  private timeOf({ time }: PickedRow): number {
    const { times } = this.bench;
    if (times === null || time === null) return Number.NaN;
    return time instanceof Date ? times.fromInstant(time.getTime()) : times.read(time);
  }

  private count(basket: number, items: number): number {
    this.itemsOfBasket = withRoom(this.itemsOfBasket, basket + 1);
    this.itemsOfBasket[basket] += items;
    if (this.itemsOfBasket[basket] > MAX_BASKET_ITEMS) throw basketTooLarge();
    return basket;
  }
}

export function matchesNoItem(name: string): string {
  return `--without ${quoted(name)} matches no item's id or name`;
}
