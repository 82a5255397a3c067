import { type Naming, NO_LABEL } from "../../operators/state/labelled-ids.js";
import { withRoom } from "../../schemas/data/item-lists.js";

// Avro writes a small number as one byte that holds its double.
const VERSION_1 = 2;
const KIND_ROW = 0;
const NULL = 0;
const PRESENT = 2;
/** Seven bytes of a varint always fit a double. */
const MOST_SCALE = 128 ** 6;
/** Longer text is spelled by other rules. */
const LONGEST_TEXT = 32_768;

/**
 * Finds the fields of a ROW in the bytes of schemas/avro/row.avsc, and copies none. It takes only the form that
 * Avro's writers give an ordinary row. All else, damage included, is left for the general decoder to judge.
 */
export class RowBytes {
  basketAt: number = 0;
  basketEnd: number = 0;
  /** NaN if it has none. */
  time: number = Number.NaN;
  itemCount: number = 0;
  /** Four for each item, as in a Naming. */
  private places: Int32Array = new Int32Array(64);
  private readonly naming: Naming = { bytes: new Uint8Array(0), idAt: 0, idEnd: 0, labelAt: 0, labelEnd: 0 };
  private at: number = 0;

  /** Whether `bytes[start .. end)` is such a row. */
  read(bytes: Uint8Array, start: number, end: number): boolean {
    if (bytes[start] !== VERSION_1 || bytes[start + 1] !== KIND_ROW) return false;
    this.naming.bytes = bytes;
    this.at = start + 2;
    this.basketAt = this.skipText(bytes);
    this.basketEnd = this.at;
    if (this.basketAt < 0 || !this.readTime(bytes)) return false;
    const count = this.size(bytes);
    if (count < 0 || count > end - this.at) return false;
    if (4 * count > this.places.length) this.places = withRoom(this.places, 4 * count);
    for (let item = 0; item < count; item++) if (!this.readItem(bytes, 4 * item)) return false;
    this.itemCount = count;
    // The items come as one block, which a zero ends, and a row has no `job`.
    if (count > 0 && bytes[this.at++] !== 0) return false;
    return bytes[this.at] === NULL && this.at + 1 === end;
  }

  /** Good until the next call. */
  item(index: number): Naming {
    const { naming, places } = this;
    naming.idAt = places[4 * index];
    naming.idEnd = places[4 * index + 1];
    naming.labelAt = places[4 * index + 2];
    naming.labelEnd = places[4 * index + 3];
    return naming;
  }

  private readItem(bytes: Uint8Array, place: number): boolean {
    const { places } = this;
    places[place] = this.skipText(bytes);
    places[place + 1] = this.at;
    const branch = bytes[this.at++];
    places[place + 2] = branch === PRESENT ? this.skipText(bytes) : NO_LABEL;
    places[place + 3] = branch === PRESENT ? this.at : NO_LABEL;
    return places[place] >= 0 && (branch === NULL || places[place + 2] >= 0);
  }

  private readTime(bytes: Uint8Array): boolean {
    const branch = bytes[this.at++];
    this.time = Number.NaN;
    if (branch !== PRESENT) return branch === NULL;
    const isNegative = bytes[this.at] & 1;
    let doubled = 0;
    for (let scale = 1; scale <= MOST_SCALE; scale *= 128) {
      const byte = bytes[this.at++];
      doubled += (byte & 0x7f) * scale;
      if (byte >= 0x80) continue;
      this.time = isNegative ? -(doubled + 1) / 2 : doubled / 2;
      return true;
    }
    return false;
  }

  /** Returns where the text began, or -1. */
  private skipText(bytes: Uint8Array): number {
    const length = this.size(bytes);
    if (length < 0 || length > LONGEST_TEXT) return -1;
    this.at += length;
    return this.at - length;
  }

  /** A length or a count, or -1 for one that is negative or takes more than three bytes. */
  private size(bytes: Uint8Array): number {
    let doubled = 0;
    for (let shift = 0; shift < 21; shift += 7) {
      const byte = bytes[this.at++];
      doubled |= (byte & 0x7f) << shift;
      if (byte < 0x80) return doubled & 1 ? -1 : doubled >> 1;
    }
    return -1;
  }
}
