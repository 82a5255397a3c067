import { hashOf } from "../../operators/state/item-table.js";
import type { RecyclingVocabulary } from "../../operators/state/recycling-vocabulary.js";
import type { RowBuilder } from "../../operators/state/row-builder.js";
import { isPlainId } from "../../schemas/data/ids.js";
import { wordsOf } from "../../schemas/data/words.js";
import { type ItemBytes, idIn, labelIn, textAfter } from "../../schemas/wire/item-bytes.js";

const LOOKED_UP_TOGETHER = 128;
const NO_BYTES = Buffer.alloc(0);

/**
 * Turns the bytes of items into their numbers, some dozens at a time. Nearly every look-up waits for memory, and
 * those that are begun together wait together.
 */
export class ItemQueue {
  private readonly item: ItemBytes = {
    bytes: NO_BYTES,
    words: wordsOf(NO_BYTES),
    start: 0,
    idEnd: 0,
    end: 0,
  };
  /** For each, its start, its id's end and its end. */
  private readonly spans: Int32Array = new Int32Array(3 * LOOKED_UP_TOGETHER);
  private readonly hashes: Int32Array = new Int32Array(LOOKED_UP_TOGETHER);
  private readonly offsets: Float64Array = new Float64Array(LOOKED_UP_TOGETHER);
  private count: number = 0;
  /** Where the first of them goes among the builder's items. The others follow it. */
  private firstPlace: number = 0;

  /** `internText` takes an item whose spelling must be looked into, and may give NO_ITEM. */
  constructor(
    private readonly vocabulary: RecyclingVocabulary,
    private readonly rows: RowBuilder,
    private readonly internText: (id: string, label: string | null, offset: number) => number,
  ) {}

  /** Adds the item to the builder's row. Call `flush` before anything else is done with the builder's items. */
  add(item: ItemBytes, offset: number): void {
    if (this.count === LOOKED_UP_TOGETHER || item.bytes !== this.item.bytes) {
      this.flush();
      this.item.bytes = item.bytes;
      this.item.words = item.words;
    }
    const at = this.count++;
    const place = this.rows.addItem(0);
    if (at === 0) this.firstPlace = place;
    this.spans[3 * at] = item.start;
    this.spans[3 * at + 1] = item.idEnd;
    this.spans[3 * at + 2] = item.end;
    this.hashes[at] = hashOf(item);
    this.offsets[at] = offset;
  }

  flush(): void {
    const { item, spans, hashes, count, rows } = this;
    this.vocabulary.fetchAhead(hashes, count);
    for (let at = 0; at < count; at++) {
      item.start = spans[3 * at];
      item.idEnd = spans[3 * at + 1];
      item.end = spans[3 * at + 2];
      rows.setItem(this.firstPlace + at, this.numberOf(item, hashes[at], this.offsets[at]));
    }
    this.count = 0;
  }

  /** Bytes that are known are spelled as they should be, so only a new item's are looked into. */
  private numberOf(item: ItemBytes, hash: number, offset: number): number {
    const known = this.vocabulary.recall(item, hash, offset);
    if (known >= 0) return known;
    if (isSpelled(item) && !repeatsId(item)) return this.vocabulary.addMissed(item, offset);
    return this.internText(idIn(item), labelIn(item), offset);
  }
}

function isSpelled({ bytes, start, idEnd, end }: ItemBytes): boolean {
  if (!isPlainId(bytes, textAfter(bytes, start), idEnd)) return false;
  return idEnd + 1 === end || isPlainId(bytes, textAfter(bytes, idEnd + 1), end);
}

/** Such a label counts as none. */
function repeatsId({ bytes, start, idEnd, end }: ItemBytes): boolean {
  if (end - idEnd - 1 !== idEnd - start) return false;
  for (let n = start; n < idEnd; n++) if (bytes[n] !== bytes[n + end - idEnd]) return false;
  return true;
}
