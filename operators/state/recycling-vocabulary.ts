import { ByteTable } from "../../schemas/data/byte-table.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { PackedVocabulary } from "../../schemas/data/packed-vocabulary.js";
import type { Excerpt, Vocabulary } from "../../schemas/data/vocabulary.js";

/** Stands between the id and the label in a key. UTF-8 never holds it. */
const THEN_LABEL = 0xff;
const scratch = new ByteWriter();

/**
 * A vocabulary for a stream with no end: a number is used again once no window needs its item. Each label of
 * an id has a number of its own, so that what a window calls an item depends on that window's rows alone.
 */
export class RecyclingVocabulary implements Vocabulary {
  size: number = 0;
  /** Keys are numbered afresh at each sweep, and items are not. */
  private keys: ByteTable = new ByteTable();
  /** The item of each key, and after those the items that are free. */
  private itemOf: Int32Array = new Int32Array(256);
  private keyOf: Int32Array = new Int32Array(256);
  private lastSeen: Float64Array = new Float64Array(256);
  private sweepAt: number = 4096;

  intern(id: string, label: string | null, offset: number): number {
    scratch.clear().text(id);
    if (label !== null && label !== id) scratch.byte(THEN_LABEL).text(label);
    const key = this.keys.intern(scratch.bytes, 0, scratch.length);
    if (key === this.size) this.addItem();
    const item = this.itemOf[key];
    this.keyOf[item] = key;
    this.lastSeen[item] = offset;
    return item;
  }

  id(item: number): string {
    const key = this.keyOf[item];
    return this.keys.bytes.toString("utf8", this.keys.starts[key], this.endOfId(key));
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    const { bytes, starts } = this.keys;
    return Array.from(items, (item) => {
      const [start, end] = [this.endOfId(this.keyOf[item]) + 1, starts[this.keyOf[item] + 1]];
      return start > end ? this.id(item) : bytes.toString("utf8", start, end);
    });
  }

  /** Copies the names, so that a window outlives the numbers here, and merges the labels of one id. */
  excerpt(expectedItems?: number): Excerpt {
    const copy = new PackedVocabulary(expectedItems);
    const add = (item: number): number => {
      const { bytes, starts } = this.keys;
      const key = this.keyOf[item];
      const endOfId = this.endOfId(key);
      const copied = copy.ids.intern(bytes, starts[key], endOfId);
      if (endOfId < starts[key + 1]) copy.labelBytes(copied, bytes, endOfId + 1, starts[key + 1]);
      return copied;
    };
    return { add, finish: () => copy };
  }

  /** Frees the items last seen before `offset`, if enough have come since the last time to pay for it. */
  forgetBefore(offset: number): void {
    const { keys: old, itemOf, lastSeen } = this;
    if (old.size < this.sweepAt) return;
    let kept = 0;
    for (let key = 0; key < old.size; key++) if (lastSeen[itemOf[key]] >= offset) kept++;
    this.sweepAt = Math.max(4096, 2 * kept);
    if (kept === old.size) return;
    this.keys = new ByteTable(kept);
    for (let from = 0; from < old.size; from++) {
      const item = itemOf[from];
      if (lastSeen[item] < offset) continue;
      const key = this.keys.internFrom(old, from);
      itemOf[from] = itemOf[key];
      itemOf[key] = item;
      this.keyOf[item] = key;
    }
  }

  private addItem(): void {
    const item = this.size++;
    this.itemOf = withRoom(this.itemOf, this.size);
    this.keyOf = withRoom(this.keyOf, this.size);
    this.lastSeen = withRoom(this.lastSeen, this.size);
    this.itemOf[item] = item;
  }

  private endOfId(key: number): number {
    const { bytes, starts } = this.keys;
    let at = starts[key];
    while (at < starts[key + 1] && bytes[at] !== THEN_LABEL) at++;
    return at;
  }
}
