import type { DecodedArray } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage, readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { readPlain } from "hyparquet/src/plain.js";
import { wordsOf } from "../../schemas/data/words.js";
import { type BasketIds, NOT_WHOLE } from "../batches/basket-ids.js";
import type { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { Path } from "../fields/paths.js";
import { readError } from "../files/read-error.js";
import { type Decoder, exactValues, parsersFor } from "./exact-values.js";
import { type Cursor, hasZero, unpackIntegers, WIDEST } from "./packed-integers.js";
import type { ParquetFile, RowGroup } from "./parquet-file.js";
import { AnyValues, Integers, type Stock, Texts } from "./stocks.js";

type DataPage = ReturnType<typeof readDataPage>;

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
    { name, bytes, schema, compressors }: ParquetFile,
    { rowStart, rowEnd, chunks }: RowGroup,
    columnName: string,
    wanted: number = rowEnd - rowStart,
  ): Promise<CodedColumn> {
    try {
      const chunk = chunks.find(({ path_in_schema: [own] }) => own === columnName);
      if (chunk === undefined) throw new Error(`a group of rows lacks the column ${columnName}`);
      const [tree] = schema.children.filter(({ element }) => element.name === columnName);
      const { type, codec, path_in_schema: pathInSchema } = chunk;
      const how = { type, codec, pathInSchema, compressors, parsers: parsersFor(tree) };
      const column = new CodedColumn(
        name,
        { ...how, element: tree.element, schemaPath: [schema, tree] },
        rowEnd - rowStart,
      );
      const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
      const cursor = {
        view: new DataView(await bytes.slice(start, start + Number(chunk.total_compressed_size))),
        offset: 0,
      };
      while (column.rows < wanted) column.readPage(cursor);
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

  private readPage(cursor: Cursor): void {
    const { decoder } = this;
    const header = parquetHeader(cursor);
    const stored = new Uint8Array(cursor.view.buffer, cursor.offset, header.compressed_page_size);
    cursor.offset += stored.length;
    const inflated = (): Uint8Array =>
      decompressPage(stored, header.uncompressed_page_size, decoder.codec, decoder.compressors);
    if (header.dictionary_page_header !== undefined) {
      const size = header.dictionary_page_header.num_values;
      this.dictionary = { first: this.addStock(this.plainStock(inflated(), size)), size };
      return;
    }
    const about = header.data_page_header ?? header.data_page_header_v2;
    if (about === undefined || !(about.num_values >= 0 && about.num_values <= this.codes.length - this.rows))
      throw new Error("a page does not fit its group of rows");
    const codes = this.codes.subarray(this.rows, this.rows + about.num_values);
    this.rows += about.num_values;
    const isByPlace = about.encoding.endsWith("_DICTIONARY");
    if (header.data_page_header === undefined) {
      this.takePage(readDataPageV2(stored, header, decoder), isByPlace, codes);
      return;
    }
    const page = inflated();
    if (!(isByPlace && this.unpackPlaces(page, codes)))
      this.takePage(readDataPage(page, header.data_page_header, decoder), isByPlace, codes);
  }

  private takePage({ definitionLevels, dataPage }: DataPage, isByPlace: boolean, codes: Int32Array): void {
    if (isByPlace) this.codeByPlace(Int32Array.from(dataPage as number[]), codes);
    else this.addStock(this.stockOfValues(codeInTurn(dataPage, this.codeCount, codes)));
    if (dataPage.length < codes.length) spreadOver(definitionLevels, dataPage.length, codes);
  }

  /** The commonest kind of page, quickly: places in the dictionary, and no null. False for any other. */
  private unpackPlaces(page: Uint8Array, codes: Int32Array): boolean {
    const padded = Buffer.concat([page], page.length + 4);
    const cursor = { view: wordsOf(padded), offset: 0 };
    if (this.decoder.element.repetition_type !== "REQUIRED") {
      if (hasZero({ view: cursor.view, offset: 4 }, codes)) return false;
      cursor.offset = 4 + padded.readUInt32LE(0);
    }
    const width = padded[cursor.offset++];
    if (!(width > 0 && width <= WIDEST)) return false;
    this.checkPlace(unpackIntegers(cursor, width, codes, this.dictionary.first));
    return true;
  }

  private codeByPlace(places: Int32Array, codes: Int32Array): void {
    for (let at = 0; at < places.length; at++) {
      this.checkPlace(places[at]);
      codes[at] = this.dictionary.first + places[at];
    }
  }

  private checkPlace(place: number): void {
    if (place >>> 0 >= this.dictionary.size)
      throw new Error("a page names a value that its dictionary lacks");
  }

  private plainStock(page: Uint8Array, size: number): Stock {
    const { type, element } = this.decoder;
    if (size > 8 * page.length) throw new Error("a page is too short for its values");
    if (this.isText) return new Texts(page, size);
    return this.stockOfValues(readPlain({ view: wordsOf(page), offset: 0 }, type, size, element.type_length));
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

/** A number that repeats the one before keeps its code, as a basket's id mostly does. Returns the others. */
function codeInTurn(values: DecodedArray, first: number, codes: Int32Array): DecodedArray {
  let kept = 0;
  for (let at = 0; at < values.length; at++) {
    if (kept === 0 || values[at] !== values[kept - 1]) values[kept++] = values[at];
    codes[at] = first + kept - 1;
  }
  return values.slice(0, kept);
}

/** Moves the first `count` codes to the rows that are not null. */
function spreadOver(isThere: ArrayLike<number>, count: number, codes: Int32Array): void {
  for (let row = codes.length - 1, left = count; row >= 0; row--)
    codes[row] = isThere[row] ? codes[--left] : NO_CODE;
}
