import type { DecodedArray } from "hyparquet";
import { readPlain } from "hyparquet/src/plain.js";
import { wordsOf } from "../../schemas/data/words.js";
import { readError } from "../files/read-error.js";
import { CodedColumn, NO_CODE } from "./coded-column.js";
import { type Decoder, exactValues, parsersFor } from "./exact-values.js";
import { unpackIntegers, WIDEST } from "./packed-integers.js";
import { type DataPage, type DictionaryPage, type Page, pagesIn } from "./pages.js";
import type { ParquetFile, RowGroup } from "./parquet-file.js";
import { AnyValues, Integers, type Stock, Texts } from "./stocks.js";

/** A flat column of a group of rows. Only the first `wanted` of those need get their codes. */
export async function readColumn(
  { name, bytes, schema, columns, codecs, constants }: ParquetFile,
  { rowStart, rowEnd, chunks }: RowGroup,
  columnName: string,
  wanted: number = rowEnd - rowStart,
): Promise<CodedColumn> {
  const column = new CodedColumn(rowEnd - rowStart);
  if (constants.has(columnName)) {
    column.codes.fill(column.addStock(new AnyValues([constants.get(columnName)])));
    return column;
  }
  try {
    const chunk = chunks.get(columnName);
    const tree = columns.get(columnName);
    if (chunk === undefined || tree === undefined)
      throw new Error(`a group of rows lacks the column ${columnName}`);
    const { type, codec, path_in_schema: pathInSchema } = chunk;
    const how = { type, codec, pathInSchema, compressors: codecs.compressors, parsers: parsersFor(tree) };
    const decoder = { ...how, element: tree.element, schemaPath: [schema, tree] };
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const stored = bytes.slice(start, start + Number(chunk.total_compressed_size));
    const filler = new ColumnFiller(column, decoder, name);
    for (const page of await pagesIn(stored, { wanted, most: rowEnd - rowStart }, decoder, codecs))
      filler.take(page);
    return column;
  } catch (error) {
    throw readError(name, error);
  }
}

class ColumnFiller {
  private readonly isText: boolean;
  private dictionary = { first: 0, size: 0 };
  private rows: number = 0;

  constructor(
    private readonly column: CodedColumn,
    private readonly decoder: Decoder,
    private readonly name: string,
  ) {
    const { type, converted_type: converted = "UTF8", logical_type: logical } = decoder.element;
    this.isText = type === "BYTE_ARRAY" && converted === "UTF8" && (logical?.type ?? "STRING") === "STRING";
  }

  take(page: Page): void {
    if ("size" in page) {
      this.dictionary = { first: this.column.addStock(this.dictionaryOf(page)), size: page.size };
      return;
    }
    const { rows, isThere, encoding, values } = page;
    const all = this.column.codes.subarray(this.rows, this.rows + rows);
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
      const first = this.column.addStock(texts);
      for (let at = 0; at < codes.length; at++) codes[at] = texts.repeats(at) ? codes[at - 1] : first + at;
    } else this.takeInTurn(this.plainValues(values, codes.length), codes);
  }

  /** A value that repeats the one before keeps its code, as a basket's id mostly does. */
  private takeInTurn(values: DecodedArray, codes: Int32Array): void {
    const first = this.column.codeCount;
    let kept = 0;
    for (let at = 0; at < values.length; at++) {
      if (kept === 0 || values[at] !== values[kept - 1]) values[kept++] = values[at];
      codes[at] = first + kept - 1;
    }
    this.column.addStock(this.stockOfValues(values.slice(0, kept)));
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
