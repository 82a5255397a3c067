import type { ByteList } from "../../schemas/data/byte-list.js";
import { IdTable } from "../../schemas/data/id-table.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import type { PlainVocabulary } from "../../schemas/data/packed-vocabulary.js";
import type { CsvRecord } from "../files/csv-record.js";
import { ByteVocabulary } from "./byte-vocabulary.js";

/** In place of an id that is not the plain spelling of a whole number below 2^31. */
export const NOT_WHOLE = -1;
const ZERO = 48;

export type PlainBasketIds = Int32Array | PlainVocabulary;

/** Gives baskets their ordinals. Ids are mostly rising numbers, and are kept as such until one is not. */
export class BasketIds {
  private rising: Int32Array = new Int32Array(1024);
  private risen: number = 0;
  private table: ByteVocabulary | null = null;

  get size(): number {
    return this.table?.size ?? this.risen;
  }

  /** For ids of any kind. */
  get spelled(): ByteVocabulary {
    if (this.table === null) {
      this.table = new ByteVocabulary(new IdTable());
      for (const whole of this.rising.subarray(0, this.risen)) this.addWhole(whole);
      this.rising = new Int32Array(0);
    }
    return this.table;
  }

  /** Null while all are rising numbers. */
  get spellings(): ByteList | null {
    return this.table?.ids ?? null;
  }

  addWhole(whole: number): number {
    if (this.table === null) {
      const last = this.risen === 0 ? NOT_WHOLE : this.rising[this.risen - 1];
      if (whole === last) return this.risen - 1;
      if (whole > last) {
        if (this.risen === this.rising.length) this.rising = withRoom(this.rising, this.risen + 1);
        this.rising[this.risen] = whole;
        return this.risen++;
      }
    }
    return this.spelled.internWhole(whole);
  }

  addField(record: CsvRecord, field: number): number {
    const whole =
      this.table === null ? wholeIn(record.bytes, record.starts[field], record.ends[field]) : NOT_WHOLE;
    return whole === NOT_WHOLE ? this.spelled.internField(record, field) : this.addWhole(whole);
  }

  /** Adds the ids of another, and gives the ordinal that each has here. */
  addAll(plain: PlainBasketIds): Int32Array {
    return plain instanceof Int32Array
      ? plain.map((whole) => this.addWhole(whole))
      : this.spelled.addAll(plain);
  }

  /** For another thread. It is of no use afterwards. */
  toPlain(): PlainBasketIds {
    return this.table?.toPlain() ?? this.rising.slice(0, this.risen);
  }

  id(ordinal: number): string {
    return this.table?.id(ordinal) ?? String(this.rising[ordinal]);
  }
}

function wholeIn(bytes: Uint8Array, start: number, end: number): number {
  if (end === start || end - start > 9 || (bytes[start] === ZERO && end - start > 1)) return NOT_WHOLE;
  let whole = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return NOT_WHOLE;
    whole = 10 * whole + digit;
  }
  return whole;
}
