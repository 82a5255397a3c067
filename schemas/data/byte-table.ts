import { ByteList } from "./byte-list.js";
import { roomFor } from "./item-lists.js";

/** Differs on each run so that no input can be made to collide. Numbering does not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Numbers distinct runs of bytes from 0, without making a string of any. What is only appended is never found. */
export class ByteTable extends ByteList {
  /** Open addressing in pairs: a key's hash, then its number plus one. A miss rarely touches the keys. */
  private slots: Int32Array;
  private missedSlot: number = 0;
  private missedHash: number = 0;

  constructor(expectedKeys: number = 0) {
    super();
    this.slots = new Int32Array(2 ** (32 - Math.clz32(4 * expectedKeys + 15)));
  }

  /** The key's number, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    let hash = SEED;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 13;
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] === hash && this.matches(slots[slot + 1] - 1, bytes, start, end))
        return slots[slot + 1] - 1;
    }
    this.missedSlot = slot;
    this.missedHash = hash;
    return -1;
  }

  /** Adds the key that the last `find` missed. */
  addMissed(bytes: Uint8Array, start: number, end: number): number {
    const key = this.append(bytes, start, end);
    this.placeMissed(key);
    return key;
  }

  protected placeMissed(key: number): void {
    this.slots[this.missedSlot] = this.missedHash;
    this.slots[this.missedSlot + 1] = key + 1;
    if ((key + 1) * 4 > this.slots.length) this.slots = rehashed(this.slots);
  }

  /** The key's number, which is the next one if the key is new. */
  intern(bytes: Uint8Array, start: number, end: number): number {
    const key = this.find(bytes, start, end);
    return key >= 0 ? key : this.addMissed(bytes, start, end);
  }

  internFrom({ bytes, starts }: ByteList, run: number): number {
    return this.intern(bytes, starts[run], starts[run + 1]);
  }
}

/** Twice as many slots, for pairs of a hash and a value that is not 0. */
export function rehashed(old: Int32Array): Int32Array {
  const slots = new Int32Array(roomFor(2 * old.length, 0));
  const mask = slots.length - 2;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = old[from] & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = old[from];
    slots[slot + 1] = old[from + 1];
  }
  return slots;
}
