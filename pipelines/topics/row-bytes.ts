import { withRoom } from "../../schemas/data/item-lists.js";
import { wordsOf } from "../../schemas/data/words.js";
import type { ItemBytes } from "../../schemas/wire/item-bytes.js";

// Avro writes a small number as one byte that holds its double.
const VERSION_1 = 2;
const KIND_ROW = 0;
const NULL = 0;
const PRESENT = 2;
/** Seven bytes of a varint always fit a double. */
const MOST_SCALE = 128 ** 6;
/** Far past the end of any record, so that whatever is read from there fails. */
const NOWHERE = 2 ** 29;

/**
 * Finds the fields of a ROW in the bytes of schemas/avro/row.avsc, and copies none. It takes only the form that
 * Avro's writers give an ordinary row. All else, damage included, is left for the general decoder to judge.
 */
export class RowBytes {
  basketAt: number = 0;
  basketEnd: number = 0;
  /** NaN if it has none. */
  time: number = Number.NaN;
  /** Whether its basket and time are known to be those of the last row that was read. */
  isLikeLast: boolean = false;
  itemCount: number = 0;
  /** Where each item begins, and where its id ends. Last, where they all end. */
  private places: Int32Array = new Int32Array(64);
  private readonly current: ItemBytes = {
    bytes: Buffer.alloc(0),
    words: wordsOf(Buffer.alloc(0)),
    start: 0,
    idEnd: 0,
    end: 0,
  };
  /** The last row's bytes, up to its items. */
  private headAt: number = 0;
  private headLength: number = 0;

  /** Whether `bytes[start .. end)` is such a row. */
  read(bytes: Buffer, start: number, end: number): boolean {
    const { current } = this;
    if (current.bytes !== bytes) [current.bytes, current.words, this.headLength] = [bytes, wordsOf(bytes), 0];
    // A basket's rows mostly come together.
    this.isLikeLast = this.headLength >= 4 && start + this.headLength < end && this.repeatsHead(start);
    if (!this.isLikeLast && !this.readHead(bytes, start, end)) return false;
    let at = start + this.headLength;
    const count = sizeAt(bytes, at);
    if (count > end - at) return false;
    at += bytes[at] < 0x80 ? 1 : 2;
    if (2 * count >= this.places.length) this.places = withRoom(this.places, 2 * count + 1);
    const { places } = this;
    for (let item = 0; item < count && at < end; item++) {
      places[2 * item] = at;
      at = afterText(bytes, at);
      places[2 * item + 1] = at;
      at = bytes[at] === NULL ? at + 1 : bytes[at] === PRESENT ? afterText(bytes, at + 1) : NOWHERE;
    }
    places[2 * count] = at;
    this.itemCount = count;
    // The items come as one block, which a zero ends, and a row has no `job`.
    if (count > 0 && bytes[at++] !== 0) return false;
    return at + 1 === end && bytes[at] === NULL;
  }

  /** Good until the next call. */
  item(index: number): ItemBytes {
    const { current, places } = this;
    current.start = places[2 * index];
    current.idEnd = places[2 * index + 1];
    current.end = places[2 * index + 2];
    return current;
  }

  /** The next row is read as if none had gone before. */
  forget(): void {
    this.headLength = 0;
  }

  private repeatsHead(start: number): boolean {
    const { headAt, headLength } = this;
    const { words } = this.current;
    // From the end, where two heads differ. The first words overlap.
    for (let n = headLength - 4; n > 0; n -= 4)
      if (words.getInt32(start + n, true) !== words.getInt32(headAt + n, true)) return false;
    return words.getInt32(start, true) === words.getInt32(headAt, true);
  }

  private readHead(bytes: Buffer, start: number, end: number): boolean {
    this.headLength = 0;
    if (bytes[start] !== VERSION_1 || bytes[start + 1] !== KIND_ROW) return false;
    this.basketAt = start + (bytes[start + 2] < 0x80 ? 3 : 4);
    this.basketEnd = afterText(bytes, start + 2);
    const headEnd = this.readTime(bytes, this.basketEnd);
    if (headEnd >= end) return false;
    this.headAt = start;
    this.headLength = headEnd - start;
    return true;
  }

  /** Returns where it ends. */
  private readTime(bytes: Buffer, start: number): number {
    this.time = Number.NaN;
    if (bytes[start] !== PRESENT) return bytes[start] === NULL ? start + 1 : NOWHERE;
    let doubled = 0;
    for (let at = start + 1, scale = 1; scale <= MOST_SCALE; at++, scale *= 128) {
      doubled += (bytes[at] & 0x7f) * scale;
      if (bytes[at] >= 0x80) continue;
      this.time = bytes[start + 1] & 1 ? -(doubled + 1) / 2 : doubled / 2;
      return at + 1;
    }
    return NOWHERE;
  }
}

/** A length or a count in its shortest form, of one or two bytes. Otherwise NOWHERE. */
function sizeAt(bytes: Buffer, at: number): number {
  const low = bytes[at];
  if (low < 0x80) return low & 1 ? NOWHERE : low >> 1;
  const high = bytes[at + 1];
  return high > 0 && high < 0x80 && (low & 1) === 0 ? ((low & 0x7f) >> 1) | (high << 6) : NOWHERE;
}

function afterText(bytes: Buffer, at: number): number {
  return at + (bytes[at] < 0x80 ? 1 : 2) + sizeAt(bytes, at);
}
