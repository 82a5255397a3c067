import { withRoom } from "../../schemas/data/item-lists.js";
import { TIME_NAME } from "../detect/column-names.js";
import { columnsLike, type Header } from "../detect/header.js";
import { forShell } from "../fields/for-shell.js";
import type { CsvRecord } from "../files/csv-record.js";
import type { TableColumns } from "./table-columns.js";

const [UNSEEN, COUNTED] = [0, -1];
const DAY = /^\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}/;
/** A few baskets are open over midnight. */
const LEAST_SHARE = 0.05;

/** Notices basket ids that come back on other days, as the numbers of receipts and of customers do. */
export class ReusedIds {
  private readonly days: Map<string, number> = new Map();
  private dayOfBasket: Int32Array = new Int32Array(0);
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
    const text = this.column < 0 ? undefined : DAY.exec(record.text(this.column))?.[0];
    if (text === undefined) return;
    const day = this.days.get(text) ?? this.days.size + 1;
    if (day > this.days.size) this.days.set(text, day);
    this.dayOfBasket = withRoom(this.dayOfBasket, basket + 1);
    const known = this.dayOfBasket[basket];
    if (known === day || known === COUNTED) return;
    this.dayOfBasket[basket] = known === UNSEEN ? day : COUNTED;
    if (known !== UNSEEN) this.reused++;
  }

  warning(baskets: number): string | null {
    if (this.reused < Math.max(2, LEAST_SHARE * baskets)) return null;
    return `${this.reused} basket ids come back on other days, and each was one basket; to keep them apart, pass ${this.advice}`;
  }
}
