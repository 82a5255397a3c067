import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { canonicalId } from "../../schemas/data/ids.js";
import { PackedVocabulary } from "../../schemas/data/packed-vocabulary.js";
import type { CsvRecord } from "../files/csv-record.js";
import { itemTooLong, MAX_ITEM_BYTES } from "../files/limits.js";

/** What a blank cell is interned as. */
export const NO_ITEM = -1;
const digits = new ByteWriter();

/** `canonicalId`, for text from an input, where an id that is too long makes a bad row. */
export function canonical(text: string, keepsSpaces: boolean = false): string {
  // Composing a long run of accents takes quadratic time, so text that could never fit is refused first.
  if (text.trim().length > 4 * MAX_ITEM_BYTES) throw itemTooLong();
  const composed = keepsSpaces ? text.trim().normalize("NFC") : canonicalId(text);
  if (composed.length * 3 > MAX_ITEM_BYTES && Buffer.byteLength(composed) > MAX_ITEM_BYTES)
    throw itemTooLong();
  return composed;
}

/** Items or basket ids from an input, each in its one spelling. Only those that are shown ever become strings. */
export class ByteVocabulary extends PackedVocabulary {
  internBytes(bytes: Buffer, from: number, to: number): number {
    let start = from;
    let end = to;
    while (start < end && bytes[start] === 32) start++;
    while (start < end && bytes[end - 1] === 32) end--;
    if (start === end) return NO_ITEM;
    // The table holds only canonical spellings, so a hit needs no more checks.
    const item = this.ids.find(bytes, start, end);
    if (item >= 0) return item;
    let plain = end - start <= MAX_ITEM_BYTES;
    for (let at = start; plain && at < end; at++) plain = bytes[at] >= 32 && bytes[at] < 128;
    return plain ? this.ids.addMissed(bytes, start, end) : this.intern(bytes.toString("utf8", start, end));
  }

  intern(text: string): number {
    const id = canonical(text);
    return id === "" ? NO_ITEM : this.add(id);
  }

  internWhole(whole: number): number {
    const { bytes, length } = digits.clear().decimal(whole);
    return this.ids.intern(bytes, 0, length);
  }

  internField(record: CsvRecord, field: number): number {
    if (record.isEscaped(field)) return this.intern(record.text(field));
    return this.internBytes(record.bytes, record.starts[field], record.ends[field]);
  }

  /** Gives the item the label in this field, unless it has one. */
  labelFrom(item: number, record: CsvRecord, field: number): void {
    if (this.hasLabel(item)) return;
    const label = canonical(record.text(field));
    if (label !== "") this.label(item, label);
  }
}
