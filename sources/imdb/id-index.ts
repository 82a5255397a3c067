import { withRoom } from "../../schemas/data/item-lists.js";

/** Numbers keys from 0 in the order they come. A hash table on typed arrays, several times faster than a Map. */
export class IdIndex {
  size: number = 0;
  private keys: Float64Array = new Float64Array(512);
  /** A key's number plus one, or 0 where the slot is free. */
  private slots: Int32Array = new Int32Array(1024);
  private shift: number = 22;

  keyAt(index: number): number {
    return this.keys[index];
  }

  /** The key's number, or -1. */
  find(key: number): number {
    return this.slots[this.slotOf(key)] - 1;
  }

  intern(key: number): number {
    const slot = this.slotOf(key);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    this.keys[this.size++] = key;
    this.slots[slot] = this.size;
    if (this.size === this.keys.length) this.grow();
    return this.size - 1;
  }

  private slotOf(key: number): number {
    const { keys, slots } = this;
    let slot = Math.imul(key ^ (key / 2 ** 32), 0x9e3779b1) >>> this.shift;
    while (slots[slot] !== 0 && keys[slots[slot] - 1] !== key) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    this.keys = withRoom(this.keys, this.size * 2);
    this.slots = new Int32Array(this.slots.length * 2);
    this.shift--;
    for (let index = 0; index < this.size; index++) this.slots[this.slotOf(this.keys[index])] = index + 1;
  }
}
