import { withRoom } from "../../schemas/item-lists.js";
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
  private readonly starts: number[] = [0];
  private spellings: Uint8Array = new Uint8Array(1024);

  constructor(interpret: (text: string) => number) {
    this.interpret = interpret;
  }

  /** The meaning of the current row's cell that begins at `start`. */
  at(row: RowCursor, start: number): number {
    const { bytes, end: rowEnd } = row;
    let end = start;
    let hash = 0;
    for (; end < rowEnd && bytes[end] !== 9; end++) hash = (Math.imul(hash, 31) + bytes[end]) | 0;
    let slot = Math.imul(hash, 0x9e3779b1) >>> 16;
    for (; this.slots[slot] !== 0; slot = (slot + 1) % SLOTS) {
      const entry = this.slots[slot] - 1;
      if (this.spells(entry, bytes, start, end)) return this.meanings[entry];
    }
    const meaning = this.interpret(row.cellText(start));
    if (this.meanings.length < MOST_CELLS && end - start <= LONGEST_CELL) {
      this.remember(slot, bytes.subarray(start, end), meaning);
    }
    return meaning;
  }

  private spells(entry: number, bytes: Buffer, start: number, end: number): boolean {
    const { spellings } = this;
    const offset = this.starts[entry] - start;
    if (this.starts[entry + 1] !== end + offset) return false;
    for (let at = start; at < end; at++) if (spellings[at + offset] !== bytes[at]) return false;
    return true;
  }

  private remember(slot: number, spelling: Uint8Array, meaning: number): void {
    const used = this.starts[this.meanings.length];
    this.spellings = withRoom(this.spellings, used + spelling.length);
    this.spellings.set(spelling, used);
    this.starts.push(used + spelling.length);
    this.slots[slot] = this.meanings.push(meaning);
  }
}
