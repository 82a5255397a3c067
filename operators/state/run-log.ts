import { type ItemLists, listCount, withRoom } from "../../schemas/data/item-lists.js";

export const NOWHERE = -1;

/** Runs of items in order of arrival, each tagged with the slot of its basket. */
export class RunLog {
  private slots: Int32Array = new Int32Array(0);
  private offsets: Int32Array = new Int32Array(1);
  private items: Int32Array = new Int32Array(0);
  private length: number = 0;

  /** A run whose slot is NOWHERE is never taken. */
  append(runs: ItemLists, slots: Int32Array): void {
    const count = listCount(runs);
    const used = this.offsets[this.length];
    const items = runs.items.subarray(runs.offsets[0], runs.offsets[count]);
    this.items = withRoom(this.items, used + items.length);
    this.items.set(items, used);
    this.slots = withRoom(this.slots, this.length + count);
    this.slots.set(slots, this.length);
    this.offsets = withRoom(this.offsets, this.length + count + 1);
    const shift = used - runs.offsets[0];
    for (let run = 1; run <= count; run++) this.offsets[this.length + run] = runs.offsets[run] + shift;
    this.length += count;
  }

  /** One list for each of `wanted`, in that order, that joins all the runs of that slot. */
  join(wanted: readonly number[], slotCount: number): ItemLists {
    // Whole baskets that close in the order they came are joined already.
    if (countsUp(wanted) && countsUp(this.slots.subarray(0, this.length))) {
      const offsets = this.offsets.subarray(0, wanted.length + 1);
      return { offsets, items: this.items.subarray(0, offsets[wanted.length]) };
    }
    const listOf = new Int32Array(slotCount).fill(NOWHERE);
    for (let list = 0; list < wanted.length; list++) listOf[wanted[list]] = list;
    const offsets = this.offsetsOfJoined(listOf, wanted.length);
    const items = new Int32Array(offsets[wanted.length]);
    const filled = offsets.slice();
    const { slots, offsets: runOffsets, items: runItems } = this;
    for (let run = 0; run < this.length; run++) {
      const list = slots[run] === NOWHERE ? NOWHERE : listOf[slots[run]];
      if (list === NOWHERE) continue;
      let to = filled[list];
      for (let from = runOffsets[run]; from < runOffsets[run + 1]; from++) items[to++] = runItems[from];
      filled[list] = to;
    }
    return { offsets, items };
  }

  private offsetsOfJoined(listOf: Int32Array, lists: number): Int32Array {
    const offsets = new Int32Array(lists + 1);
    for (let run = 0; run < this.length; run++) {
      const list = this.slots[run] === NOWHERE ? NOWHERE : listOf[this.slots[run]];
      if (list !== NOWHERE) offsets[list + 1] += this.offsets[run + 1] - this.offsets[run];
    }
    for (let list = 0; list < lists; list++) offsets[list + 1] += offsets[list];
    return offsets;
  }
}

function countsUp(values: ArrayLike<number>): boolean {
  for (let index = 0; index < values.length; index++) if (values[index] !== index) return false;
  return true;
}
