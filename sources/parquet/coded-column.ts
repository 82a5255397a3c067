import type { DecodedArray } from "hyparquet";
import { readPlain } from "hyparquet/src/plain.js";
import { wordsOf } from "../../schemas/data/words.js";
import { type BasketIds, NOT_WHOLE } from "../batches/basket-ids.js";
import type { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Path } from "../fields/paths.js";
import { readError } from "../files/read-error.js";
import { type Decoder, exactValues, parsersFor } from "./exact-values.js";
import { unpackIntegers, WIDEST } from "./packed-integers.js";
import { type DataPage, type DictionaryPage, type Page, pagesIn } from "./pages.js";
import type { ParquetFile, RowGroup } from "./parquet-file.js";
import { AnyValues, Integers, type Stock, Texts } from "./stocks.js";

/** The code of a null. */
const NO_CODE = 0;

/**
 * A flat column of one group of rows, as a code for each row. Rows with one code have one value. Most columns are
 * stored so, and a value is then looked at once, however many rows have it.
 */
export class CodedColumn {
  readonly codes: Int32Array;
  /** One more than the highest code. */
  codeCount: number = NO_CODE + 1;
  private readonly isText: boolean;
  /** The values of stock `i` have the codes from `firsts[i]` on. */
  private readonly stocks: Stock[] = [new AnyValues([null])];
  private readonly firsts: number[] = [NO_CODE];
  private dictionary = { first: 0, size: 0 };
  private rows: number = 0;

  private constructor(
    private readonly name: string,
    private readonly decoder: Decoder,
    rows: number,
  ) {
    const { type, converted_type: converted = "UTF8", logical_type: logical } = decoder.element;
    this.isText = type === "BYTE_ARRAY" && converted === "UTF8" && (logical?.type ?? "STRING") === "STRING";
    this.codes = new Int32Array(rows);
  }

  /** Only the first `wanted` of the group's rows need get their codes. */
  static async read(
    { name, bytes, schema, codecs }: ParquetFile,
    { rowStart, rowEnd, chunks }: RowGroup,
    columnName: string,
    wanted: number = rowEnd - rowStart,
  ): Promise<CodedColumn> {
    try {
      const chunk = chunks.find(({ path_in_schema: [own] }) => own === columnName);
      if (chunk === undefined) throw new Error(`a group of rows lacks the column ${columnName}`);
      const [tree] = schema.children.filter(({ element }) => element.name === columnName);
      const { type, codec, path_in_schema: pathInSchema } = chunk;
      const how = { type, codec, pathInSchema, compressors: codecs.compressors, parsers: parsersFor(tree) };
      const column = new CodedColumn(
        name,
        { ...how, element: tree.element, schemaPath: [schema, tree] },
        rowEnd - rowStart,
      );
      const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
      const stored = bytes.slice(start, start + Number(chunk.total_compressed_size));
      for (const page of await pagesIn(stored, { wanted, most: rowEnd - rowStart }, column.decoder, codecs))
        column.take(page);
      return column;
    } catch (error) {
      throw readError(name, error);
    }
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

  private take(page: Page): void {
    if ("size" in page) {
      this.dictionary = { first: this.addStock(this.dictionaryOf(page)), size: page.size };
      return;
    }
    const { rows, isThere, encoding, values } = page;
    const all = this.codes.subarray(this.rows, this.rows + rows);
    const codes =
      isThere === null
        ? all
        : all.subarray(
            0,
            isThere.reduce((sum, one) => sum + one, 0),
          );
    this.rows += rows;
    if (codes.length === 0) return;
    if (encoding === "PLAIN") this.takePlain(values, codes);
    else if (encoding.endsWith("_DICTIONARY")) this.takePlaces(page, codes);
    else this.takeInTurn(decoded(page, codes.length), codes);
    if (isThere !== null) spreadOver(isThere, codes.length, all);
  }

  private takePlaces(page: DataPage, codes: Int32Array): void {
    const [{ first }, [width]] = [this.dictionary, page.values];
    if (width > 0 && width <= WIDEST) {
      this.checkPlace(unpackIntegers(page.values.subarray(1), width, codes, first));
      return;
    }
    const places = decoded(page, codes.length) as number[];
    for (let at = 0; at < codes.length; at++) codes[at] = first + this.checkPlace(places[at]);
  }

  private takePlain(values: Uint8Array, codes: Int32Array): void {
    if (this.isText) {
      const texts = new Texts(values, codes.length);
      const first = this.addStock(texts);
      for (let at = 0; at < codes.length; at++) codes[at] = texts.repeats(at) ? codes[at - 1] : first + at;
    } else this.takeInTurn(this.plainValues(values, codes.length), codes);
  }

  /** A value that repeats the one before keeps its code, as a basket's id mostly does. */
  private takeInTurn(values: DecodedArray, codes: Int32Array): void {
    const first = this.codeCount;
    let kept = 0;
    for (let at = 0; at < values.length; at++) {
      if (kept === 0 || values[at] !== values[kept - 1]) values[kept++] = values[at];
      codes[at] = first + kept - 1;
    }
    this.addStock(this.stockOfValues(values.slice(0, kept)));
  }

  private checkPlace(place: number): number {
    if (place >>> 0 >= this.dictionary.size)
      throw new Error("a page names a value that its dictionary lacks");
    return place;
  }

  private dictionaryOf({ values, size }: DictionaryPage): Stock {
    return this.isText ? new Texts(values, size) : this.stockOfValues(this.plainValues(values, size));
  }

  private plainValues(page: Uint8Array, size: number): DecodedArray {
    const { type, element } = this.decoder;
    if (size > 8 * page.length) throw new Error("a page is too short for its values");
    return readPlain({ view: wordsOf(page), offset: 0 }, type, size, element.type_length);
  }

  private stockOfValues(stored: DecodedArray): Stock {
    const isPlain = exactValues(stored.slice(0, 0), this.decoder).constructor === stored.constructor;
    if (isPlain && (stored instanceof Int32Array || stored instanceof BigInt64Array))
      return new Integers(stored);
    return new AnyValues(stored, (some) => {
      try {
        return exactValues(some, this.decoder);
      } catch (error) {
        throw readError(this.name, error);
      }
    });
  }

  /** Returns its first code. */
  private addStock(stock: Stock): number {
    this.stocks.push(stock);
    this.firsts.push(this.codeCount);
    this.codeCount += stock.length;
    return this.codeCount - stock.length;
  }
}

function decoded(page: DataPage, count: number): DecodedArray {
  const values = page.decode();
  if (values.length !== count) throw new Error("a page does not hold the values that it says");
  return values;
}

/** Moves the first `count` codes to the rows that are not null. */
function spreadOver(isThere: ArrayLike<number>, count: number, codes: Int32Array): void {
  for (let row = codes.length - 1, left = count; row >= 0; row--)
    codes[row] = isThere[row] ? codes[--left] : NO_CODE;
}
