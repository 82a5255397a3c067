import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import type { Excerpt, Vocabulary } from "../../schemas/data/vocabulary.js";
import { type ItemBytes, idIn, labelIn, textAfter } from "../../schemas/wire/item-bytes.js";
import { hashOf, ItemTable } from "./item-table.js";

const FREE = -1;

/**
 * A vocabulary for a stream with no end: a number is used again once no window needs its item. Each label of
 * an id has a number of its own, so that what a window calls an item depends on that window's rows alone.
 */
export class RecyclingVocabulary implements Vocabulary {
  size: number = 0;
  /** Replaced at each sweep, which moves the entries, and leaves the items their numbers. */
  private table: ItemTable = new ItemTable();
  private entryOf: Int32Array = new Int32Array(256);
  private lastSeen: Float64Array = new Float64Array(256);
  private free: Int32Array = new Int32Array(0);
  private freeCount: number = 0;
  private sweepAt: number = 4096;

  fetchAhead(hashes: Int32Array, count: number): void {
    this.table.fetchAhead(hashes, count);
  }

  /** The item, if it is known, which is then needed up to `offset`. Otherwise -1. */
  recall(bytes: ItemBytes, hash: number, offset: number): number {
    const entry = this.table.find(bytes, hash);
    if (entry < 0) return -1;
    const item = this.table.valueOf(entry);
    this.lastSeen[item] = offset;
    return item;
  }

  /** Adds the item that the last `recall` missed. */
  addMissed(bytes: ItemBytes, offset: number): number {
    const item = this.freeCount > 0 ? this.free[--this.freeCount] : this.size++;
    if (item === this.entryOf.length) {
      this.entryOf = withRoom(this.entryOf, this.size);
      this.lastSeen = withRoom(this.lastSeen, this.size);
    }
    this.entryOf[item] = this.table.addMissed(bytes, item);
    this.lastSeen[item] = offset;
    return item;
  }

  intern(id: string, label: string | null, offset: number): number {
    const bytes = bytesOf(id, label === id ? null : label);
    const item = this.recall(bytes, hashOf(bytes), offset);
    return item < 0 ? this.addMissed(bytes, offset) : item;
  }

  bytesOf(item: number): Omit<ItemBytes, "words"> {
    return this.table.bytesOf(this.entryOf[item]);
  }

  id(item: number): string {
    return idIn(this.bytesOf(item));
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => nameAt(this.table, this.entryOf[item]));
  }

  /** Points into today's table, which outlives the numbers here, and merges the labels of one id. */
  excerpt(mostItems: number, isApart: boolean = false): Excerpt {
    const { table, entryOf } = this;
    // Plus one, by the id's number.
    const numberOf = new Int32Array(isApart ? 0 : table.ids);
    const entries = new Int32Array(mostItems);
    let size = 0;
    function add(item: number): number {
      const entry = entryOf[item];
      if (isApart) {
        entries[size] = entry;
        return size++;
      }
      const known = numberOf[table.idNumberOf(entry)] - 1;
      if (known >= 0 && table.hasLabel(entries[known])) return known;
      const number = known < 0 ? size++ : known;
      numberOf[table.idNumberOf(entry)] = number + 1;
      entries[number] = entry;
      return number;
    }
    return { add, finish: () => excerptOf(table, entries.subarray(0, size), numberOf) };
  }

  /** Frees the items last seen before `offset`, if enough have come since the last time to pay for it. */
  forgetBefore(offset: number): void {
    const { size, entryOf, lastSeen } = this;
    const held = size - this.freeCount;
    if (held < this.sweepAt) return;
    let kept = 0;
    for (let item = 0; item < size; item++) if (entryOf[item] !== FREE && lastSeen[item] >= offset) kept++;
    this.sweepAt = Math.max(4096, 2 * kept);
    if (kept === held) return;
    const table = new ItemTable(kept);
    const copy = this.table.copierTo(table);
    [this.table, this.free, this.freeCount] = [table, new Int32Array(size - kept), 0];
    for (let item = 0; item < size; item++) {
      entryOf[item] = entryOf[item] !== FREE && lastSeen[item] >= offset ? copy(entryOf[item]) : FREE;
      if (entryOf[item] === FREE) this.free[this.freeCount++] = item;
    }
  }
}

function excerptOf(table: ItemTable, entries: Int32Array, numberOf: Int32Array): Vocabulary {
  return {
    size: entries.length,
    id: (item) => idIn(table.bytesOf(entries[item])),
    labels: async (items) => Array.from(items, (item) => nameAt(table, entries[item])),
    async spell(items, visit): Promise<void> {
      for (const item of items) {
        const { bytes, start, idEnd, end } = table.bytesOf(entries[item]);
        const label =
          bytes[idEnd] === 0 ? null : labelScratch.clear().copy(bytes, textAfter(bytes, idEnd + 1), end);
        visit(idScratch.clear().copy(bytes, textAfter(bytes, start), idEnd), label);
      }
    },
    find(id: string): number | undefined {
      const bytes = bytesOf(id, null);
      const entry = table.findId(bytes, hashOf(bytes));
      const number = entry < 0 ? 0 : (numberOf[table.idNumberOf(entry)] ?? 0);
      return number === 0 ? undefined : number - 1;
    },
  };
}

function nameAt(table: ItemTable, entry: number): string {
  const bytes = table.bytesOf(entry);
  return labelIn(bytes) ?? idIn(bytes);
}

const [scratch, idScratch, labelScratch] = [new ByteWriter(), new ByteWriter(), new ByteWriter()];
const PADDING = "....";
const shared: ItemBytes = {
  bytes: scratch.bytes,
  words: scratch.words,
  start: PADDING.length,
  idEnd: 0,
  end: 0,
};

/** Good until the next call. */
function bytesOf(id: string, label: string | null): ItemBytes {
  shared.idEnd = scratch.clear().text(PADDING).string(id).length;
  shared.end = (label === null ? scratch.varint(0) : scratch.varint(1).string(label)).length;
  shared.bytes = scratch.bytes;
  shared.words = scratch.words;
  return shared;
}
