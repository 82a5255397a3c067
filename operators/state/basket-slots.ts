import { IdTable } from "../../schemas/data/id-table.js";
import { withRoom } from "../../schemas/data/item-lists.js";

/** What is known of some baskets: one array a field, indexed by the number of the basket's id. */
export class BasketSlots {
  ids: IdTable = new IdTable();
  earliest: Float64Array = new Float64Array(8);
  latest: Float64Array = new Float64Array(8);
  firstSpell: Float64Array = new Float64Array(8);

  get size(): number {
    return this.ids.size;
  }

  /** Fills the slot that `ids` has just given, and returns it. */
  set(slot: number, earliest: number, latest: number, firstSpell: number): number {
    if (slot === this.earliest.length) {
      this.earliest = withRoom(this.earliest, slot + 1);
      this.latest = withRoom(this.latest, slot + 1);
      this.firstSpell = withRoom(this.firstSpell, slot + 1);
    }
    this.earliest[slot] = earliest;
    this.latest[slot] = latest;
    this.firstSpell[slot] = firstSpell;
    return slot;
  }

  copy(): BasketSlots {
    const copy = new BasketSlots();
    for (let slot = 0; slot < this.size; slot++)
      copy.set(
        copy.ids.internFrom(this.ids, slot),
        this.earliest[slot],
        this.latest[slot],
        this.firstSpell[slot],
      );
    return copy;
  }

  /**
   * Numbers the `kept` slots, which ascend, from 0, and drops the rest. The old `ids` stay as they were.
   * Those that nobody will look up are not hashed, and may repeat.
   */
  keepOnly(kept: Int32Array, areLookedUp: boolean): void {
    const { ids: old, earliest, latest, firstSpell } = this;
    const ids = new IdTable(areLookedUp ? kept.length : 0);
    this.ids = ids;
    // Small arrays are used again, as a watermark may come with every basket.
    if (earliest.length > 4 * kept.length + 4096)
      [this.earliest, this.latest, this.firstSpell] = [0, 0, 0].map(() => new Float64Array(kept.length));
    for (const from of kept) {
      const slot = areLookedUp
        ? ids.internFrom(old, from)
        : ids.append(old.bytes, old.starts[from], old.starts[from + 1]);
      this.set(slot, earliest[from], latest[from], firstSpell[from]);
    }
  }
}
