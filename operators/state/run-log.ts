import { type ItemLists, listCount, withRoom } from "../../schemas/data/item-lists.js";

export const NOWHERE = -1;

/** Runs of items in order of arrival, each tagged with the slot of its basket. */
export class RunLog {
  private slots: Int32Array = new Int32Array(0);
  private starts: Int32Array = new Int32Array(1);
  private items: Int32Array = new Int32Array(0);
  private length: number = 0;

  reserve(runs: number, items: number): void {
    this.items = withRoom(this.items, this.starts[this.length] + items);
    this.slots = withRoom(this.slots, this.length + runs);
    this.starts = withRoom(this.starts, this.length + runs + 1);
  }

  /** A run whose slot is NOWHERE is never taken. */
  append(runs: ItemLists, slots: Int32Array): void {
    const count = listCount(runs);
    const used = this.starts[this.length];
    const items = runs.items.subarray(runs.starts[0], runs.starts[count]);
    this.reserve(count, items.length);
    this.items.set(items, used);
    const shift = used - runs.starts[0];
    let { length } = this;
    for (let run = 0; run < count; run++) {
      // A basket's rows mostly come together, and are then one run here.
      if (length === 0 || slots[run] !== this.slots[length - 1]) this.slots[length++] = slots[run];
      this.starts[length] = runs.starts[run + 1] + shift;
    }
    this.length = length;
  }

  /** One list for each of `wanted`, in that order, that joins all the runs of that slot. */
  join(wanted: Int32Array, slotCount: number): ItemLists {
    // Whole baskets that close in the order they came are joined already.
    if (countsUp(wanted) && countsUp(this.slots.subarray(0, this.length))) {
      const starts = this.starts.subarray(0, wanted.length + 1);
      return { starts, items: this.items.subarray(0, starts[wanted.length]) };
    }
    const listOf = new Int32Array(slotCount).fill(NOWHERE);
    for (let list = 0; list < wanted.length; list++) listOf[wanted[list]] = list;
    const starts = this.startsOfJoined(listOf, wanted.length);
    const items = new Int32Array(starts[wanted.length]);
    const filled = starts.slice();
    const { slots, starts: runStarts, items: runItems } = this;
    for (let run = 0; run < this.length; run++) {
      const list = slots[run] === NOWHERE ? NOWHERE : listOf[slots[run]];
      if (list === NOWHERE) continue;
      let to = filled[list];
      for (let from = runStarts[run]; from < runStarts[run + 1]; from++) items[to++] = runItems[from];
      filled[list] = to;
    }
    return { starts, items };
  }

  private startsOfJoined(listOf: Int32Array, lists: number): Int32Array {
    const starts = new Int32Array(lists + 1);
    for (let run = 0; run < this.length; run++) {
      const list = this.slots[run] === NOWHERE ? NOWHERE : listOf[this.slots[run]];
      if (list !== NOWHERE) starts[list + 1] += this.starts[run + 1] - this.starts[run];
    }
    for (let list = 0; list < lists; list++) starts[list + 1] += starts[list];
    return starts;
  }
}

function countsUp(values: Int32Array): boolean {
  for (let index = 0; index < values.length; index++) if (values[index] !== index) return false;
  return true;
}
