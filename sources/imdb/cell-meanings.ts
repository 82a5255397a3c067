import type { RowCursor } from "./row-cursor.js";

const SLOTS = 1 << 16;
const MOST_CELLS = SLOTS / 2;
const LONGEST_CELL = 256;

/**
 * Remembers a number for each spelling of a cell. A column such as titleType has few of them, so
 * `interpret` can trim, unquote and compare strings at leisure while the rows make no string at all.
 */
export class CellMeanings {
  private readonly interpret: (text: string) => number;
  /** An entry's index plus one, or 0 where the slot is free. */
  private readonly slots: Uint16Array = new Uint16Array(SLOTS);
  private readonly meanings: number[] = [];
  /** Each entry's spelling: its length, then its bytes four to a word. */
  private readonly spellings: Int32Array[] = [];
  private readonly spelling: Int32Array = new Int32Array(1 + LONGEST_CELL / 4);

  constructor(interpret: (text: string) => number) {
    this.interpret = interpret;
  }

  /** The meaning of the current row's cell that begins at `start`. */
  at(row: RowCursor, start: number): number {
    const { spelling } = this;
    const end = row.cellEnd(start);
    if (end - start > LONGEST_CELL || end + 3 > row.bytes.length) return this.interpret(row.cellText(start));
    spelling[0] = end - start;
    let size = 1;
    let hash = 0;
    for (let at = start; at < end; at += 4) {
      const word = row.words.getInt32(at, true) << (8 * Math.max(0, at + 4 - end));
      spelling[size++] = word;
      hash = Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
    }
    let slot = hash >>> 16;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & (SLOTS - 1)) {
      const entry = this.slots[slot] - 1;
      const known = this.spellings[entry];
      let same = 0;
      while (same < size && known[same] === spelling[same]) same++;
      if (same === size) return this.meanings[entry];
    }
    const meaning = this.interpret(row.cellText(start));
    if (this.meanings.length < MOST_CELLS) {
      this.spellings.push(spelling.slice(0, size));
      this.slots[slot] = this.meanings.push(meaning);
    }
    return meaning;
  }
}
