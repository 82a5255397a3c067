/** What `find` gives for a word that has not been added. */
export const UNSEEN = -2;

/**
 * Items of short ASCII words, keyed by their letters packed five bits each into three integers. A slot holds
 * its key and its item, so a look-up costs one cache miss where a table of byte strings costs three.
 */
export class PackedWords {
  private slots: Int32Array = new Int32Array(4 * 1024);
  private size: number = 0;

  find(low: number, middle: number, high: number): number {
    const slot = this.slotOf(low, middle, high);
    return this.slots[slot] === 0 ? UNSEEN : this.slots[slot + 3];
  }

  /** `low` is never zero, which marks a free slot. */
  add(low: number, middle: number, high: number, item: number): void {
    const slot = this.slotOf(low, middle, high);
    this.slots[slot] = low;
    this.slots[slot + 1] = middle;
    this.slots[slot + 2] = high;
    this.slots[slot + 3] = item;
    if (++this.size * 8 <= this.slots.length) return;
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.size = 0;
    for (let at = 0; at < old.length; at += 4)
      if (old[at] !== 0) this.add(old[at], old[at + 1], old[at + 2], old[at + 3]);
  }

  private slotOf(low: number, middle: number, high: number): number {
    const { slots } = this;
    const mask = slots.length - 4;
    let hash = Math.imul(low ^ Math.imul(middle ^ Math.imul(high, 0x9e3779b1), 0x85ebca6b), 0xc2b2ae35);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    let slot = (hash ^ (hash >>> 16)) & mask;
    while (
      slots[slot] !== 0 &&
      (slots[slot] !== low || slots[slot + 1] !== middle || slots[slot + 2] !== high)
    ) {
      slot = (slot + 4) & mask;
    }
    return slot;
  }
}
