import { withRoom } from "../../schemas/item-lists.js";
import { type ByteVocabulary, NO_ITEM } from "../batches/byte-vocabulary.js";
import type { RunBuilder } from "../batches/run-builder.js";
import { RowFault } from "../files/limits.js";
import { quoted } from "../files/reading.js";

const LF = 10;
const SPACE = 32;
const QUOTE = 34;
const ZERO = 48;
/** Numbers of up to this many digits index a table directly, with no hashing. */
const DIRECT_DIGITS = 7;

/** Reads lines of items separated by spaces or tabs, as FIMI's are, straight from their bytes. */
export class SpacedLines {
  /** Whether spaces were assumed because the file's start had no other mark. */
  guessed: boolean = false;
  private readonly vocabulary: ByteVocabulary;
  private readonly runs: RunBuilder;
  /** Each number's item plus one. */
  private itemByNumber: Int32Array = new Int32Array(1 << 16);

  constructor(vocabulary: ByteVocabulary, runs: RunBuilder) {
    this.vocabulary = vocabulary;
    this.runs = runs;
  }

  /** Pushes the items of the line at `start`, for which the runs must have room. Returns where it ends. */
  read(bytes: Buffer, start: number): number {
    const { items } = this.runs;
    let { used } = this.runs;
    let at = start;
    let byte = bytes[at];
    for (;;) {
      while (byte <= SPACE && byte !== LF) byte = bytes[++at];
      if (byte === LF) break;
      const first = at;
      let number = 0;
      while (byte >= ZERO && byte <= ZERO + 9) {
        number = (number * 10 + byte - ZERO) & 0xffffff;
        byte = bytes[++at];
      }
      // `007` is not the item `7`, so a leading zero takes the general path.
      if (byte <= SPACE && at - first <= DIRECT_DIGITS && (bytes[first] !== ZERO || at - first === 1)) {
        const known = number < this.itemByNumber.length ? this.itemByNumber[number] : 0;
        items[used++] = known > 0 ? known - 1 : this.newNumber(number, bytes, first, at);
        continue;
      }
      const inQuotes = bytes[first] === QUOTE;
      if (inQuotes) at = endOfQuoted(bytes, first);
      else while (bytes[at] > SPACE) at++;
      byte = bytes[at];
      const item = inQuotes ? this.quotedItem(bytes, first, at) : this.word(bytes, first, at);
      if (item !== NO_ITEM) items[used++] = item;
    }
    this.runs.used = used;
    return at;
  }

  private newNumber(number: number, bytes: Buffer, start: number, end: number): number {
    const item = this.vocabulary.internBytes(bytes, start, end);
    if (number >= this.itemByNumber.length) this.itemByNumber = withRoom(this.itemByNumber, number + 1);
    this.itemByNumber[number] = item + 1;
    return item;
  }

  private word(bytes: Buffer, start: number, end: number): number {
    const known = this.vocabulary.size;
    const item = this.vocabulary.internBytes(bytes, start, end);
    if (item === known && this.guessed && /[,;|]/.test(this.vocabulary.id(item))) {
      const cause = `${quoted(this.vocabulary.id(item))} holds a separator, though the file started out with only spaces`;
      throw new RowFault(`${cause}; say which it uses with --separator`, "AMBIGUOUS_INPUT");
    }
    return item;
  }

  private quotedItem(bytes: Buffer, start: number, end: number): number {
    return this.vocabulary.intern(bytes.toString("utf8", start + 1, end - 1).replaceAll('""', '"'));
  }
}

function endOfQuoted(bytes: Buffer, start: number): number {
  for (let at = start + 1; bytes[at] !== LF; at++) {
    if (bytes[at] !== QUOTE) continue;
    if (bytes[++at] <= SPACE) return at;
    if (bytes[at] !== QUOTE) break;
  }
  throw new RowFault("a quote opens an item and does not close it");
}
