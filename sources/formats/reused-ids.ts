import { withRoom } from "../../schemas/data/item-lists.js";
import { TIME_NAME } from "../detect/column-names.js";
import { columnsLike, type Header } from "../detect/header.js";
import { forShell } from "../fields/for-shell.js";
import type { CsvRecord } from "../files/csv-record.js";
import type { TableColumns } from "./table-columns.js";

const [UNSEEN, COUNTED] = [0, -1];
const [SPACE, ZERO, T] = [32, 48, 84];
/** A few baskets are open over midnight. */
const LEAST_SHARE = 0.05;

/** Notices basket ids that come back on other days, as the numbers of receipts and of customers do. */
export class ReusedIds {
  dayOfBasket: Int32Array = new Int32Array(0);
  private column: number = -1;
  private advice: string = "";
  private reused: number = 0;

  watch(header: Header, { baskets, times }: TableColumns): void {
    this.column = times >= 0 ? times : (columnsLike(header, TIME_NAME)[0] ?? -1);
    if (this.column < 0) return;
    const nameOf = (at: number): string => (header.lastLine === 0 ? String(at + 1) : header.names[at]);
    this.advice = [this.column, baskets].map((at) => `--basket-column ${forShell(nameOf(at))}`).join(" ");
  }

  /** Takes the first of each run of a basket's rows. */
  see(basket: number, record: CsvRecord): void {
    if (this.column >= 0) this.note(basket, dayIn(record, this.column));
  }

  /** Takes the `dayOfBasket` of a later part of the input, whose baskets have these numbers here. */
  addAll(days: Int32Array, baskets: Int32Array): void {
    for (let basket = 0; basket < Math.min(days.length, baskets.length); basket++)
      this.note(baskets[basket], days[basket]);
  }

  private note(basket: number, day: number): void {
    if (day === UNSEEN) return;
    this.dayOfBasket = withRoom(this.dayOfBasket, basket + 1);
    const known = this.dayOfBasket[basket];
    if (known === day || known === COUNTED) return;
    this.dayOfBasket[basket] = known === UNSEEN ? day : COUNTED;
    if (this.dayOfBasket[basket] === COUNTED) this.reused++;
  }

  warning(baskets: number): string | null {
    if (this.reused < Math.max(2, LEAST_SHARE * baskets)) return null;
    return `${this.reused} basket ids come back on other days, and each was one basket; to keep them apart, pass ${this.advice}`;
  }
}

/** A positive hash of the day that begins the field, as in `2024-03-25T18:30` or `25/Mar/24 18:30`, or else UNSEEN. */
function dayIn({ bytes, starts, ends }: CsvRecord, field: number): number {
  let [hash, marks] = [0, 0];
  for (let at = starts[field]; at < ends[field]; at++) {
    const byte = bytes[at];
    if (byte === SPACE && hash === 0) continue;
    if (byte === SPACE || (byte === T && marks === 2)) break;
    if (byte < ZERO) marks++;
    hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return marks >= 2 ? (hash >>> 3) + 1 : UNSEEN;
}
