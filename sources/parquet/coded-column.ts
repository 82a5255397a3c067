import { type BasketIds, NOT_WHOLE } from "../batches/basket-ids.js";
import type { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Path } from "../fields/paths.js";
import { AnyValues, type Stock } from "./stocks.js";

/** The code of a null. */
export const NO_CODE = 0;

/**
 * A flat column of one group of rows, as a code for each row. Rows with one code have one value. Most columns are
 * stored so, and a value is then looked at once, however many rows have it.
 */
export class CodedColumn {
  readonly codes: Int32Array;
  /** One more than the highest code. */
  codeCount: number = NO_CODE + 1;
  /** The values of stock `i` have the codes from `firsts[i]` on. */
  private readonly stocks: Stock[] = [new AnyValues([null])];
  private readonly firsts: number[] = [NO_CODE];

  constructor(rows: number) {
    this.codes = new Int32Array(rows);
  }

  valueOf(code: number): unknown {
    const stock = this.stockOf(code);
    return this.stocks[stock].valueAt(code - this.firsts[stock]);
  }

  /** The value's number in the vocabulary, or NO_ITEM. */
  intern(code: number, vocabulary: ByteVocabulary, path: Path): number {
    const stock = this.stockOf(code);
    return this.stocks[stock].intern(code - this.firsts[stock], vocabulary, path);
  }

  /** The ordinal of the basket that has the value as its id, or NO_ITEM. */
  basketOf(code: number, ids: BasketIds, path: Path): number {
    const stock = this.stockOf(code);
    const whole = this.stocks[stock].wholeAt?.(code - this.firsts[stock]) ?? NOT_WHOLE;
    return whole === NOT_WHOLE ? this.intern(code, ids.spelled, path) : ids.addWhole(whole);
  }

  private stockOf(code: number): number {
    let low = 0;
    for (let high = this.firsts.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.firsts[middle] <= code) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Returns its first code. */
  addStock(stock: Stock): number {
    this.stocks.push(stock);
    this.firsts.push(this.codeCount);
    this.codeCount += stock.length;
    return this.codeCount - stock.length;
  }
}
