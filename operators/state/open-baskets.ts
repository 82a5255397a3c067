import { sortByTime } from "../../schemas/data/sort-by-time.js";
import type { WindowSpec } from "../../schemas/data/window.js";
import { neededFrom } from "../../schemas/data/window-bounds.js";
import type { BasketBatch, Lateness, RowBatch } from "../messages.js";
import { idIn, keyOfRun } from "./basket-ids.js";
import { BasketSlots } from "./basket-slots.js";
import { ClosedBaskets } from "./closed-baskets.js";
import { NOWHERE, RunLog } from "./run-log.js";

export type WholeBaskets = Omit<BasketBatch, "kind" | "vocabulary">;

/** Baskets that may still gain rows. A spell is the time between two moves of the horizon, numbered from 0. */
export class OpenBaskets {
  /** In order of arrival. */
  private readonly slots: BasketSlots = new BasketSlots();
  /** Whole baskets are never looked up, and may share an id. */
  private areAllWhole: boolean = true;
  private runs: RunLog = new RunLog();
  private readonly closed: ClosedBaskets;
  spell: number = 0;

  /**
   * With a `linger`, closed baskets are remembered for that long, and a late basket is kept for the windows that
   * are still open. Without, a row before the horizon is simply dropped.
   */
  constructor(
    private readonly spec: WindowSpec,
    public horizon: number,
    private readonly linger: number | null,
    private readonly isUnordered: boolean,
  ) {
    this.closed = new ClosedBaskets(linger ?? 0);
    this.closed.advanceTo(horizon);
  }

  add(batch: RowBatch, onLate: (batch: RowBatch, run: number, lateness: Lateness) => void): void {
    const { horizon } = this;
    const usefulFrom = this.linger === null ? horizon : neededFrom(this.spec, horizon);
    const { ids } = this.slots;
    this.areAllWhole &&= batch.whole;
    this.closed.tidy();
    const { baskets } = batch;
    const slots = new Int32Array(baskets.length).fill(NOWHERE);
    for (let run = 0; run < slots.length; run++) {
      const time = batch.times === null ? Number.NaN : batch.times[run];
      if (horizon === Infinity || (time < horizon && this.linger === null)) {
        onLate(batch, run, { time, isCounted: false });
        continue;
      }
      const seenAt = this.linger === null || time > horizon ? time : horizon;
      // A basket's rows mostly come together.
      let slot = batch.whole || run === 0 || baskets[run] !== baskets[run - 1] ? NOWHERE : slots[run - 1];
      if (slot === NOWHERE) {
        const key = keyOfRun(batch, run);
        const { bytes, start, end } = key;
        slot = batch.whole ? NOWHERE : ids.find(bytes, start, end);
        if (slot === NOWHERE) {
          const closedAt = batch.whole ? undefined : this.closed.recall(key, seenAt);
          if (closedAt !== undefined || time < usefulFrom) {
            // A basket whose first row is too late is closed: its other rows must not make half of one.
            if (closedAt === undefined && !this.isUnordered) this.closed.add(key, time, seenAt, this.spell);
            onLate(batch, run, { time: closedAt ?? time, isCounted: false });
            continue;
          }
          const added = batch.whole ? ids.append(bytes, start, end) : ids.addMissed(bytes, start, end);
          slot = this.slots.set(added, Infinity, -Infinity, this.spell);
        }
      }
      const { earliest, latest } = this.slots;
      if (seenAt > latest[slot]) latest[slot] = seenAt;
      if (time < horizon) onLate(batch, run, { time, isCounted: time >= usefulFrom });
      if (time < usefulFrom) continue;
      if (time < earliest[slot]) earliest[slot] = time;
      slots[run] = slot;
    }
    this.runs.append(batch, slots);
  }

  /** Takes out the baskets before `horizon`, and those with no time. */
  closeUpTo(horizon: number): WholeBaskets {
    const { slots, runs } = this;
    const { ids, earliest, size } = slots;
    this.closed.advanceTo(horizon);
    // Those that close fill it from the front, and those that stay from the back.
    const order = new Int32Array(size);
    let count = 0;
    let inOrder = true;
    for (let slot = 0; slot < size; slot++) {
      if (earliest[slot] >= horizon && earliest[slot] < Infinity) {
        order[size - 1 - (slot - count)] = slot;
        continue;
      }
      if (count > 0 && earliest[slot] < earliest[order[count - 1]]) inOrder = false;
      order[count++] = slot;
      this.closed.addFrom(slots, slot);
    }
    const staying = order.subarray(count).reverse();
    const closing = inOrder ? order.subarray(0, count) : sortByTime(order.subarray(0, count), earliest);
    const times = new Float64Array(count);
    for (let i = 0; i < count; i++) times[i] = earliest[closing[i]];
    const { starts, items } = runs.join(closing, size);
    slots.keepOnly(staying, !this.areAllWhole);
    this.runs = new RunLog();
    if (staying.length > 0)
      this.runs.append(
        runs.join(staying, size),
        staying.map((_, slot) => slot),
      );
    this.horizon = horizon;
    this.spell++;
    return { starts, items, times, ids: idsAt(ids, closing) };
  }

  /** All of them as they stand, with `more` rows that are not late. Nothing is taken out or added. */
  look(more: readonly RowBatch[]): Omit<WholeBaskets, "ids"> {
    let { slots, runs } = this;
    const all = (): Int32Array => new Int32Array(slots.size).map((_, slot) => slot);
    if (more.length > 0) {
      [slots, runs] = [slots.copy(), new RunLog()];
      runs.append(this.runs.join(all(), slots.size), all());
    }
    for (const batch of more) {
      const slotOf = (run: number): number => {
        const [key, time] = [keyOfRun(batch, run), batch.times?.[run] ?? Number.NaN];
        let slot = slots.ids.find(key.bytes, key.start, key.end);
        if (time < this.horizon || (slot === NOWHERE && this.closed.find(key) >= 0)) return NOWHERE;
        if (slot === NOWHERE)
          slot = slots.set(slots.ids.addMissed(key.bytes, key.start, key.end), Infinity, 0, 0);
        if (time < slots.earliest[slot]) slots.earliest[slot] = time;
        return slot;
      };
      runs.append(
        batch,
        batch.baskets.map((_, run) => slotOf(run)),
      );
    }
    const order = this.spec.kind === "all" ? all() : sortByTime(all(), slots.earliest);
    const { starts, items } = runs.join(order, slots.size);
    // The last run may yet grow.
    return { starts: starts.slice(), items, times: Float64Array.from(order, (slot) => slots.earliest[slot]) };
  }

  /** The spell in which the oldest basket that is open or remembered began, or else this one. */
  oldestSpell(): number {
    return Math.min(this.slots.size > 0 ? this.slots.firstSpell[0] : this.spell, this.closed.oldestSpell());
  }
}

function idsAt(ids: BasketSlots["ids"], slots: Int32Array): WholeBaskets["ids"] {
  return { length: slots.length, at: (index) => idIn(ids, slots[index]) };
}
