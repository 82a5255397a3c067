import { withRoom } from "../../schemas/data/item-lists.js";
import { RowFault } from "../files/limits.js";

const MAX_TABLE_BYTES = 2 ** 31 - 1;
/** Differs on each run so that no file can be made to collide. Numbering does not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Numbers distinct runs of bytes from 0, without making a string of any. */
export class ByteTable {
  size: number = 0;
  /** Open addressing in pairs: a key's hash, then its number plus one. A miss rarely touches the keys. */
  private slots: Int32Array = new Int32Array(2048);
  private starts: Int32Array = new Int32Array(512);
  private keys: Uint8Array = new Uint8Array(4096);
  private missedSlot: number = 0;
  private missedHash: number = 0;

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
    let used = this.starts[this.size];
    if (used + end - start > MAX_TABLE_BYTES) {
      throw new RowFault(
        "the distinct items or ids are over the limit of 2 GiB; use --sample or shorter ids",
        "INPUT_LIMIT",
      );
    }
    if (used + end - start > this.keys.length) this.keys = withRoom(this.keys, used + end - start);
    if (this.size + 2 > this.starts.length) this.starts = withRoom(this.starts, this.size + 2);
    const { keys } = this;
    for (let at = start; at < end; at++) keys[used++] = bytes[at];
    this.starts[++this.size] = used;
    this.slots[this.missedSlot] = this.missedHash;
    this.slots[this.missedSlot + 1] = this.size;
    if (this.size * 4 > this.slots.length) this.rehash();
    return this.size - 1;
  }

  matches(key: number, bytes: Uint8Array, start: number, end: number): boolean {
    const { keys } = this;
    let from = this.starts[key];
    if (this.starts[key + 1] - from !== end - start) return false;
    for (let at = start; at < end; at++) if (keys[from++] !== bytes[at]) return false;
    return true;
  }

  text(key: number): string {
    return Buffer.from(
      this.keys.buffer,
      this.starts[key],
      this.starts[key + 1] - this.starts[key],
    ).toString();
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
