export const FORGOTTEN = -1;

/** An entry is a number, the length of its cell and that cell's bytes: half a line of the processor's cache. */
const ENTRY_WORDS = 8;
const ENTRY_BITS = 16;
const LONGEST_CELL = 4 * (ENTRY_WORDS - 2);

/**
 * Remembers a number for the bytes of short cells, which a newer one may push out. It reads them four at a time and
 * from one place in memory, and so is several times as quick as a vocabulary.
 */
export class CellMemory {
  private readonly entries: Int32Array = new Int32Array(ENTRY_WORDS << ENTRY_BITS);
  private readonly key: Int32Array = new Int32Array(ENTRY_WORDS);
  /** Where the cell that was last asked about would go, or -1. */
  private place: number = -1;

  /** The bytes must go on for a word past the cell. */
  recall(words: DataView, start: number, length: number): number {
    this.place = -1;
    if (length === 0 || length > LONGEST_CELL) return FORGOTTEN;
    const { key, entries } = this;
    const last = (length - 1) >> 2;
    let hash = length;
    for (let word = 0; word <= last; word++) {
      // The last word loses the bytes that are past the cell.
      key[word] = words.getInt32(start + 4 * word, true) << (word === last ? -8 * length : 0);
      hash = Math.imul((hash ^ (hash >>> 15)) + key[word], 0x9e3779b1);
    }
    const place = ENTRY_WORDS * (Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> (32 - ENTRY_BITS));
    key[ENTRY_WORDS - 1] = length;
    // A cell may also be in the entry beside its own, so that two common ones need not push each other out.
    for (let at = place; ; at = place ^ ENTRY_WORDS) {
      let difference = entries[at + 1] ^ length;
      for (let word = 0; word <= last; word++) difference |= entries[at + 2 + word] ^ key[word];
      this.place = entries[at + 1] === 0 ? at : place;
      if (difference === 0) return entries[at];
      if (at !== place || entries[at + 1] === 0) return FORGOTTEN;
    }
  }

  /** For the cell that was last asked about. */
  remember(number: number): void {
    const { entries, key, place } = this;
    if (place < 0) return;
    entries[place] = number;
    entries[place + 1] = key[ENTRY_WORDS - 1];
    for (let word = 2; word < ENTRY_WORDS; word++) entries[place + word] = key[word - 2];
  }
}
