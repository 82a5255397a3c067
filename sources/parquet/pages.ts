import type { DecodedArray, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { wordsOf } from "../../schemas/data/words.js";
import type { Codecs } from "./codecs.js";
import type { Decoder } from "./exact-values.js";
import { type Cursor, unpackLevels } from "./packed-integers.js";
import { MOST_GROUP_BYTES } from "./parquet-file.js";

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

export type Page = DictionaryPage | DataPage;

/** The pages of a flat column, in either version of the format, as far as they hold its first `wanted` rows. */
export function pagesIn(
  chunk: ArrayBuffer,
  { wanted, most }: { wanted: number; most: number },
  decoder: Decoder,
  { inflate }: Codecs,
): Promise<Page[]> {
  const cursor: Cursor = { view: new DataView(chunk), offset: 0 };
  const found: { header: PageHeader; stored: Uint8Array }[] = [];
  for (let rows = 0, bytes = 0; rows < wanted; ) {
    const header: PageHeader = parquetHeader(cursor);
    found.push({ header, stored: new Uint8Array(chunk, cursor.offset, header.compressed_page_size) });
    cursor.offset += header.compressed_page_size;
    rows += rowsOf(header);
    bytes += Math.abs(header.uncompressed_page_size);
    if (!(rows <= most && bytes <= MOST_GROUP_BYTES))
      throw new Error("a page does not fit its group of rows");
  }
  return Promise.all(
    found.map(async ({ header, stored }) => {
      const second = header.data_page_header_v2;
      const levels = second ? second.repetition_levels_byte_length + second.definition_levels_byte_length : 0;
      const [rest, length] = [stored.subarray(levels), header.uncompressed_page_size - levels];
      const isAsIs = second !== undefined && (second.is_compressed === false || rest.length === 0);
      return pageOf(header, stored, isAsIs ? rest : await inflate(rest, length, decoder.codec), decoder);
    }),
  );
}

function rowsOf({ dictionary_page_header, data_page_header, data_page_header_v2 }: PageHeader): number {
  const rows = dictionary_page_header ? 0 : (data_page_header ?? data_page_header_v2)?.num_values;
  if (rows === undefined || !(rows >= 0)) throw new Error("a page holds no rows");
  return rows;
}

function pageOf(header: PageHeader, stored: Uint8Array, inflated: Uint8Array, decoder: Decoder): Page {
  const { dictionary_page_header: dictionary, data_page_header: first, data_page_header_v2: second } = header;
  if (dictionary !== undefined) return { size: dictionary.num_values, values: inflated };
  const rows = rowsOf(header);
  const isOptional = decoder.element.repetition_type !== "REQUIRED";
  const levelsIn = (bytes: Uint8Array, start: number, end: number): Int32Array | null => {
    if (!(start <= end && end <= bytes.length)) throw new Error("a page is too short for its values");
    return isOptional ? unpackLevels(bytes.subarray(start, end), rows) : null;
  };
  if (first !== undefined) {
    const [start, end] = isOptional ? [4, 4 + wordsOf(inflated).getUint32(0, true)] : [0, 0];
    const decode = (): DecodedArray => readDataPage(inflated, first, decoder).dataPage;
    return {
      rows,
      isThere: levelsIn(inflated, start, end),
      encoding: first.encoding,
      values: inflated.subarray(end),
      decode,
    };
  }
  const {
    encoding,
    repetition_levels_byte_length: start,
    definition_levels_byte_length: length,
  } = second as NonNullable<typeof second>;
  const decode = (): DecodedArray => readDataPageV2(stored, header, decoder).dataPage;
  return { rows, isThere: levelsIn(stored, start, start + length), encoding, values: inflated, decode };
}
