import type { Fields } from "../fields/choose-fields.js";
import type { Picked } from "../fields/row-picker.js";
import { quoted } from "../files/reading.js";
import { dayOf } from "../times/days.js";
import { ItemRows } from "./item-rows.js";

/** Turns the rows that were picked from a file's records into runs. */
export class PickedRows extends ItemRows {
  private records: number = 0;
  private last: { readonly id: string; readonly ordinal: number } = { id: "", ordinal: -1 };

  add({ rows, ids, labels, itemless }: Picked): void {
    const { vocabulary, reuse } = this;
    const { runs } = this.bench;
    const record = this.records;
    let at = 0;
    for (const row of rows) {
      // The time is read before the basket gets its ordinal, so that a skipped row leaves no gap.
      const time = this.timeOf(row.time);
      this.records = record + 1;
      const basket = row.basket === null ? record : this.count(this.ordinalOf(row.basket), row.end - at);
      for (; at < row.end; at++) {
        const [item, label] = [vocabulary.add(ids[at]), labels[at]];
        if (label !== null && !vocabulary.hasLabel(item)) vocabulary.label(item, label);
        runs.push(item);
      }
      runs.endRun(basket, time);
      if (basket < reuse.watched) reuse.see(basket, dayOf(row.day));
    }
    this.itemless += itemless;
  }

  private ordinalOf(id: string): number {
    if (id !== this.last.id) this.last = { id, ordinal: this.basketIds.spelled.add(id) };
    return this.last.ordinal;
  }

  /** Warns of what was left out, and of each of --without that is not among the `dropped`. */
  finish({ without, baskets }: Fields, dropped: ReadonlySet<string>): void {
    this.warn(baskets[0]?.text);
    const { warnings } = this.bench.reading;
    for (const name of without) if (!dropped.has(name)) warnings.add(matchesNoItem(name));
  }
}

export function matchesNoItem(name: string): string {
  return `--without ${quoted(name)} matches no item's id or name`;
}
