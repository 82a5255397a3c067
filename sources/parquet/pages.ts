import type { DecodedArray, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage, readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { wordsOf } from "../../schemas/data/words.js";
import type { Decoder } from "./exact-values.js";
import { type Cursor, unpackLevels } from "./packed-integers.js";

export interface DictionaryPage {
  readonly size: number;
  readonly values: Uint8Array;
}

export interface DataPage {
  readonly rows: number;
  /** For each row, 1 or else 0 for a null. Null where none is. */
  readonly isThere: Int32Array | null;
  readonly encoding: string;
  /** Those that are there, inflated but still encoded. */
  readonly values: Uint8Array;
  /** For the rarer encodings, which are left to hyparquet. */
  decode(): DecodedArray;
}

/** The next page of a flat column, in either version of the format. It may have up to `mostRows`. */
export function nextPage(cursor: Cursor, decoder: Decoder, mostRows: number): DictionaryPage | DataPage {
  const header: PageHeader = parquetHeader(cursor);
  const { dictionary_page_header: dictionary, data_page_header: first, data_page_header_v2: second } = header;
  const stored = new Uint8Array(cursor.view.buffer, cursor.offset, header.compressed_page_size);
  cursor.offset += stored.length;
  const inflated = (from: number): Uint8Array =>
    decompressPage(
      stored.subarray(from),
      header.uncompressed_page_size - from,
      decoder.codec,
      decoder.compressors,
    );
  if (dictionary !== undefined) return { size: dictionary.num_values, values: inflated(0) };

  const { num_values: rows = -1, encoding = "" } = first ?? second ?? {};
  if (!(rows >= 0 && rows <= mostRows)) throw new Error("a page does not fit its group of rows");
  const isOptional = decoder.element.repetition_type !== "REQUIRED";
  const levelsIn = (bytes: Uint8Array, start: number, end: number): Int32Array | null => {
    if (!(start <= end && end <= bytes.length)) throw new Error("a page is too short for its values");
    return isOptional ? unpackLevels(bytes.subarray(start, end), rows) : null;
  };
  if (second !== undefined) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    const isThere = levelsIn(stored, start, end);
    const values =
      second.is_compressed === false || end === stored.length ? stored.subarray(end) : inflated(end);
    return {
      rows,
      isThere,
      encoding,
      values,
      decode: () => readDataPageV2(stored, header, decoder).dataPage,
    };
  }
  const page = inflated(0);
  const [start, end] = isOptional ? [4, 4 + wordsOf(page).getUint32(0, true)] : [0, 0];
  const decode = (): DecodedArray => readDataPage(page, first as NonNullable<typeof first>, decoder).dataPage;
  return { rows, isThere: levelsIn(page, start, end), encoding, values: page.subarray(end), decode };
}
