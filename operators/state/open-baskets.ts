import type { ItemLists } from "../../schemas/data/item-lists.js";
import { neededFrom, type WindowSpec } from "../../schemas/data/window.js";
import type { BasketId, Lateness, RowBatch } from "../messages.js";
import { ClosedBaskets } from "./closed-baskets.js";
import { NOWHERE, RunLog } from "./run-log.js";

export interface WholeBaskets extends ItemLists {
  readonly ids: readonly BasketId[];
  readonly times: Float64Array;
}

/** One array a field, indexed by slot. Slots are in order of arrival. */
class Slots {
  readonly byId: Map<BasketId, number> = new Map();
  readonly ids: BasketId[] = [];
  readonly earliest: number[] = [];
  readonly latest: number[] = [];
  readonly firstSpell: number[] = [];

  add(id: BasketId, spell: number): number {
    this.earliest.push(Infinity);
    this.latest.push(-Infinity);
    this.firstSpell.push(spell);
    return this.ids.push(id) - 1;
  }
}

/** Baskets that may still gain rows. A spell is the time between two moves of the horizon, numbered from 0. */
export class OpenBaskets {
  private slots: Slots = new Slots();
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
  ) {
    this.closed = new ClosedBaskets(linger ?? 0);
    this.closed.advanceTo(horizon);
  }

  add(batch: RowBatch, onLate: (batch: RowBatch, run: number, lateness: Lateness) => void): void {
    const { horizon } = this;
    const usefulFrom = this.linger === null ? horizon : neededFrom(this.spec, horizon);
    const slots = new Int32Array(batch.baskets.length).fill(NOWHERE);
    for (let run = 0; run < slots.length; run++) {
      const time = batch.times === null ? Number.NaN : batch.times[run];
      if (horizon === Infinity || (time < horizon && this.linger === null)) {
        onLate(batch, run, { time, isCounted: false });
        continue;
      }
      const id = batch.baskets[run];
      const seenAt = this.linger === null || time > horizon ? time : horizon;
      let slot = batch.whole ? undefined : this.slots.byId.get(id);
      if (slot === undefined) {
        const closedAt = batch.whole ? undefined : this.closed.recall(id, seenAt);
        if (closedAt !== undefined || time < usefulFrom) {
          // A basket whose first row is too late is closed: its other rows must not make half of one.
          if (closedAt === undefined) this.closed.add(id, time, seenAt, this.spell);
          onLate(batch, run, { time: closedAt ?? time, isCounted: false });
          continue;
        }
        slot = this.slots.add(id, this.spell);
        if (!batch.whole) this.slots.byId.set(id, slot);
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
    const { ids, earliest, latest, firstSpell } = this.slots;
    const closing: number[] = [];
    const staying: number[] = [];
    let inOrder = true;
    this.closed.advanceTo(horizon);
    for (let slot = 0; slot < ids.length; slot++) {
      if (earliest[slot] >= horizon && earliest[slot] < Infinity) {
        staying.push(slot);
        continue;
      }
      if (closing.length > 0 && earliest[slot] < earliest[closing[closing.length - 1]]) inOrder = false;
      closing.push(slot);
      this.closed.add(ids[slot], earliest[slot], latest[slot], firstSpell[slot]);
    }
    if (!inOrder) closing.sort((a, b) => earliest[a] - earliest[b] || a - b);
    const times = new Float64Array(closing.length);
    for (let i = 0; i < closing.length; i++) times[i] = earliest[closing[i]];
    const whole = { ...this.runs.join(closing, ids.length), ids: closing.map((slot) => ids[slot]), times };
    this.keepOnly(staying);
    this.horizon = horizon;
    this.spell++;
    return whole;
  }

  /** The spell in which the oldest basket that is open or remembered began, or else this one. */
  oldestSpell(): number {
    return Math.min(this.slots.firstSpell[0] ?? this.spell, this.closed.oldestSpell());
  }

  private keepOnly(staying: readonly number[]): void {
    const { slots: old, runs } = this;
    this.slots = new Slots();
    this.runs = new RunLog();
    if (staying.length === 0) return;
    const renumbered = Int32Array.from(staying, (from) => {
      const slot = this.slots.add(old.ids[from], old.firstSpell[from]);
      this.slots.byId.set(old.ids[from], slot);
      this.slots.earliest[slot] = old.earliest[from];
      this.slots.latest[slot] = old.latest[from];
      return slot;
    });
    this.runs.append(runs.join(staying, old.ids.length), renumbered);
  }
}
