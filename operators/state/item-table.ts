import { ByteTable, rehashed } from "../../schemas/data/byte-table.js";
import { roomFor, withRoom } from "../../schemas/data/item-lists.js";
import { wordsOf } from "../../schemas/data/words.js";
import type { ItemBytes } from "../../schemas/wire/item-bytes.js";

/** Differs on each run so that no input can be made to collide. Nothing else depends on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

// An entry is these words, and then the item's bytes.
const VALUE = 0;
const LENGTH = 1;
const ID_LENGTH = 2;
const ID_NUMBER = 3;
const BYTES = 4;
/** How many words the table always has after the start of its last entry. */
const SPARE = 10;

/**
 * Gives a value to each pair of an id and a label. A stream has far more of them than fit the processor's cache,
 * so all that a look-up needs lies together, and is read a word at a time. Nearly every id has one label, so only
 * the id is hashed. Nothing is removed or moved, so a window can point into it.
 */
export class ItemTable {
  /** How many different ids there are. */
  ids: number = 0;
  /** Open addressing in pairs: an id's hash, then its first entry. */
  private slots: Int32Array;
  private entries: Int32Array = new Int32Array(256);
  private bytes: Buffer = Buffer.from(this.entries.buffer);
  /** No entry begins at 0, which marks a free slot. */
  private used: number = 1;
  /** The entries that are not their id's first, by all of their bytes. */
  private readonly later: ByteTable = new ByteTable();
  private laterEntries: Int32Array = new Int32Array(0);
  private missedSlot: number = 0;
  private missedHash: number = 0;

  constructor(expectedIds: number = 0) {
    this.slots = new Int32Array(2 ** (32 - Math.clz32(4 * expectedIds + 15)));
  }

  /** The entry, or -1. */
  find(item: ItemBytes, hash: number = hashOf(item)): number {
    const first = this.findId(item, hash);
    if (first < 0) return -1;
    const { bytes, words, start, end } = item;
    if (this.entries[first + LENGTH] === end - start && this.opensWith(first, words, start, end))
      return first;
    const later = this.later.find(bytes, start, end);
    return later < 0 ? -1 : this.laterEntries[later];
  }

  /** The first entry with the item's id, or -1. */
  findId({ words, start, idEnd }: ItemBytes, hash: number): number {
    const { slots, entries } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (
        slots[slot] === hash &&
        entries[entry + ID_LENGTH] === idEnd - start &&
        this.opensWith(entry, words, start, idEnd)
      )
        break;
    }
    this.missedSlot = slot;
    this.missedHash = hash;
    return slots[slot + 1] || -1;
  }

  /** Brings into the cache what the look-ups of these hashes will read. The loads of each loop overlap. */
  fetchAhead(hashes: Int32Array, count: number): void {
    const { slots, entries } = this;
    const mask = slots.length - 2;
    let sum = 0;
    for (let at = 0; at < count; at++) sum ^= slots[hashes[at] & mask];
    for (let at = 0; at < count; at++) {
      let slot = hashes[at] & mask;
      if (slots[slot] !== hashes[at]) slot = (slot + 2) & mask;
      // An entry may lie across two of the cache's lines.
      if (slots[slot] === hashes[at]) sum ^= entries[slots[slot + 1]] ^ entries[slots[slot + 1] + SPARE];
    }
    // Kept, or the loads would be optimised away.
    entries[0] = sum;
  }

  /** Adds the item that the last `find` missed, and returns its entry. */
  addMissed({ bytes, words, start, idEnd, end }: ItemBytes, value: number): number {
    const entry = this.used;
    this.used += BYTES + ((end - start + 3) >> 2);
    if (this.used + SPARE > this.entries.length) this.grow();
    const { entries, slots, missedSlot } = this;
    const first = slots[missedSlot + 1];
    entries[entry + VALUE] = value;
    entries[entry + LENGTH] = end - start;
    entries[entry + ID_LENGTH] = idEnd - start;
    entries[entry + ID_NUMBER] = first === 0 ? this.ids++ : entries[first + ID_NUMBER];
    let at = start;
    let to = entry + BYTES;
    for (; at + 4 <= end; at += 4) entries[to++] = words.getInt32(at, true);
    if (at < end) entries[to] = lastBytes(words, at, end);
    if (first !== 0) {
      const later = this.later.addMissed(bytes, start, end);
      this.laterEntries = withRoom(this.laterEntries, later + 1);
      this.laterEntries[later] = entry;
      return entry;
    }
    slots[missedSlot] = this.missedHash;
    slots[missedSlot + 1] = entry;
    if (4 * this.ids > slots.length) this.slots = rehashed(slots);
    return entry;
  }

  valueOf(entry: number): number {
    return this.entries[entry + VALUE];
  }

  /** From 0, and the same for every entry of an id. */
  idNumberOf(entry: number): number {
    return this.entries[entry + ID_NUMBER];
  }

  hasLabel(entry: number): boolean {
    return this.entries[entry + LENGTH] > this.entries[entry + ID_LENGTH] + 1;
  }

  bytesOf(entry: number): Omit<ItemBytes, "words"> {
    const start = 4 * (entry + BYTES);
    const { entries, bytes } = this;
    return { bytes, start, idEnd: start + entries[entry + ID_LENGTH], end: start + entries[entry + LENGTH] };
  }

  /** Gives a function that adds an entry of this table to another, and returns its entry there. */
  copierTo(other: ItemTable): (entry: number) => number {
    const item = { bytes: this.bytes, words: wordsOf(this.bytes), start: 0, idEnd: 0, end: 0 };
    return (entry) => {
      item.start = 4 * (entry + BYTES);
      item.idEnd = item.start + this.entries[entry + ID_LENGTH];
      item.end = item.start + this.entries[entry + LENGTH];
      other.find(item);
      return other.addMissed(item, this.valueOf(entry));
    };
  }

  private opensWith(entry: number, words: DataView, start: number, end: number): boolean {
    const { entries } = this;
    let at = start;
    let from = entry + BYTES;
    for (; at + 4 <= end; at += 4) if (entries[from++] !== words.getInt32(at, true)) return false;
    return at === end || (entries[from] & (-1 >>> (8 * (at + 4 - end)))) === lastBytes(words, at, end);
  }

  private grow(): void {
    // Places are counted in bytes too, and must fit 32 bits.
    roomFor(4 * this.used, 0);
    // Memory costs only once it is touched, so a table that is not yet large is copied half as often.
    const { length } = this.entries;
    this.entries = withRoom(this.entries, Math.max(this.used + SPARE, length < 1 << 20 ? 4 * length : 0));
    this.bytes = Buffer.from(this.entries.buffer);
  }
}

/** One to three bytes, as a word. */
function lastBytes(words: DataView, at: number, end: number): number {
  return words.getInt32(end - 4, true) >>> (8 * (at + 4 - end));
}

export function hashOf({ words, start, idEnd: end }: ItemBytes): number {
  let hash = SEED;
  for (let at = start; at < end; at += 4) {
    hash = Math.imul(
      hash ^ (at + 4 <= end ? words.getInt32(at, true) : lastBytes(words, at, end)),
      0x2c1b3c6d,
    );
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x297a2d39);
  return hash ^ (hash >>> 15);
}
