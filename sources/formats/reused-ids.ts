import { withRoom } from "../../schemas/data/item-lists.js";
import type { DayField } from "../detect/day-field.js";
import { forShell } from "../fields/for-shell.js";
import { dayInPath, NO_DAY } from "../times/days.js";

const COUNTED = -1;
/** A few baskets are open over midnight. */
const LEAST_SHARE = 0.05;
/** Enough to judge by, and Parquet's dates need not be read for the rest. */
const MOST_WATCHED = 10_000;
const BARE_DATE = /^\D*(?:\d{1,4}\D+){1,2}\d{1,4}(?:[ T]00:00(?::00)?(?:\.0+)?Z?)?$|^\d{1,8}$/;

/** Notices basket ids that come back on other days, as the numbers of receipts and of customers do. */
export class ReusedIds {
  dayOfBasket: Int32Array = new Int32Array(0);
  /** The baskets with a lower ordinal are watched. */
  watched: number = 0;
  private field: DayField<unknown> | null = null;
  private reused: number = 0;
  private sizesBefore: Int32Array = new Int32Array(0);

  watch(field: DayField<unknown> | null): void {
    this.field ??= field;
    this.watched = field === null ? 0 : MOST_WATCHED;
  }

  see(basket: number, day: number): void {
    if (basket < this.watched) this.note(basket, day);
  }

  /** Where the rows have no days, the file's name may. `sizes` are the items that each basket has by now. */
  endFile(name: string, sizes: Int32Array): void {
    if (this.field !== null) return;
    const [day, before] = [dayInPath(name), this.sizesBefore];
    this.sizesBefore = sizes.slice(0, MOST_WATCHED);
    if (day === NO_DAY) return;
    for (const [basket, size] of this.sizesBefore.entries())
      if (size > (before[basket] ?? 0)) this.note(basket, day);
  }

  private note(basket: number, day: number): void {
    if (day === NO_DAY) return;
    this.dayOfBasket = withRoom(this.dayOfBasket, basket + 1);
    const known = this.dayOfBasket[basket];
    if (known === day || known === COUNTED) return;
    this.dayOfBasket[basket] = known === NO_DAY ? day : COUNTED;
    if (this.dayOfBasket[basket] === COUNTED) this.reused++;
  }

  watchesAny(baskets: Int32Array): boolean {
    for (let at = 0; at < baskets.length; at++) if (baskets[at] < this.watched) return true;
    return false;
  }

  /** Takes the `dayOfBasket` of a later part of the input, whose baskets have these numbers here. */
  addAll(days: Int32Array, baskets: Int32Array): void {
    for (let basket = 0; basket < Math.min(days.length, baskets.length); basket++)
      this.see(baskets[basket], days[basket]);
  }

  warning(baskets: number): string | null {
    const { field, reused } = this;
    if (reused < Math.max(2, LEAST_SHARE * Math.min(baskets, MOST_WATCHED))) return null;
    const among = baskets > MOST_WATCHED ? ` of the first ${MOST_WATCHED}` : "";
    const cure =
      field === null
        ? "give the files a column of their dates, and add it with --basket-column"
        : `pass ${cureBy(field)}`;
    return `${reused}${among} basket ids come back on other days, and each was one basket; to keep them apart, ${cure}`;
  }
}

function cureBy({ name, baskets, examples }: DayField<unknown>): string {
  const together = [name, ...baskets].map((one) => `--basket-column ${forShell(one)}`).join(" ");
  const isBare = (example: unknown): boolean =>
    BARE_DATE.test(example instanceof Date ? example.toJSON() : String(example));
  return examples.filter(Boolean).every(isBare)
    ? together
    : `${together}, or else, if one basket's rows differ in time, add --time-column ${forShell(name)} --session-gap 30m`;
}
