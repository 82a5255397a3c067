import type { ItemLists } from "../../schemas/data/item-lists.js";
import type { BasketId, ResumePoint, RowBatch } from "../messages.js";
import { NOWHERE, RunLog } from "./run-log.js";

export interface ClosedBaskets extends ItemLists {
  readonly ids: readonly BasketId[];
  readonly times: Float64Array;
}

/** One array a field, indexed by slot. Slots are in order of arrival. */
class Slots {
  readonly byId: Map<BasketId, number> = new Map();
  readonly ids: BasketId[] = [];
  readonly earliest: number[] = [];
  readonly latest: number[] = [];
  readonly firstOffset: number[] = [];
  readonly firstHorizon: number[] = [];

  add(id: BasketId, offset: number, horizon: number): number {
    this.earliest.push(Infinity);
    this.latest.push(-Infinity);
    this.firstOffset.push(offset);
    this.firstHorizon.push(horizon);
    return this.ids.push(id) - 1;
  }
}

/**
 * Baskets that may still gain rows. One that closes while it has a row past the horizon keeps its slot until
 * the horizon passes that row: otherwise reading the log again would make a new basket of the row.
 */
export class OpenBaskets {
  private slots: Slots = new Slots();
  private runs: RunLog = new RunLog();

  constructor(public horizon: number) {}

  /** Returns the runs that came too late to be added. */
  add(batch: RowBatch): number[] {
    const slots = new Int32Array(batch.baskets.length);
    const late: number[] = [];
    for (let run = 0; run < slots.length; run++) {
      slots[run] = this.place(batch, run);
      if (slots[run] === NOWHERE) late.push(run);
    }
    this.runs.append(batch, slots);
    return late;
  }

  /** Takes out the baskets before `horizon`, and those with no time. */
  closeUpTo(horizon: number): ClosedBaskets {
    const { ids, earliest, latest } = this.slots;
    const closing: number[] = [];
    const staying: number[] = [];
    let inOrder = true;
    for (let slot = 0; slot < ids.length; slot++) {
      if (latest[slot] >= horizon) staying.push(slot);
      if (earliest[slot] < this.horizon || (earliest[slot] >= horizon && earliest[slot] < Infinity)) continue;
      if (closing.length > 0 && earliest[slot] < earliest[closing[closing.length - 1]]) inOrder = false;
      closing.push(slot);
    }
    if (!inOrder) closing.sort((a, b) => earliest[a] - earliest[b] || a - b);
    const times = new Float64Array(closing.length);
    for (let i = 0; i < closing.length; i++) times[i] = earliest[closing[i]];
    const closed = { ...this.runs.join(closing, ids.length), ids: closing.map((slot) => ids[slot]), times };
    this.keepOnly(staying);
    this.horizon = horizon;
    return closed;
  }

  /** Where the oldest basket that is still here began, or null when there is none. */
  oldest(): ResumePoint | null {
    const { ids, firstOffset, firstHorizon } = this.slots;
    return ids.length === 0 ? null : { offset: firstOffset[0], watermark: firstHorizon[0] };
  }

  private place(batch: RowBatch, run: number): number {
    const time = batch.times === null ? Number.NaN : batch.times[run];
    if (time < this.horizon || this.horizon === Infinity) return NOWHERE;
    const { slots } = this;
    const id = batch.baskets[run];
    let slot = batch.whole ? undefined : slots.byId.get(id);
    if (slot === undefined) {
      slot = slots.add(id, batch.offsets === null ? 0 : batch.offsets[run], this.horizon);
      if (!batch.whole) slots.byId.set(id, slot);
    }
    if (time > slots.latest[slot]) slots.latest[slot] = time;
    if (time < slots.earliest[slot]) slots.earliest[slot] = time;
    return slots.earliest[slot] < this.horizon ? NOWHERE : slot;
  }

  private keepOnly(staying: readonly number[]): void {
    const { slots: old, runs } = this;
    this.slots = new Slots();
    this.runs = new RunLog();
    if (staying.length === 0) return;
    const renumbered = Int32Array.from(staying, (from) => {
      const slot = this.slots.add(old.ids[from], old.firstOffset[from], old.firstHorizon[from]);
      this.slots.byId.set(old.ids[from], slot);
      this.slots.earliest[slot] = old.earliest[from];
      this.slots.latest[slot] = old.latest[from];
      return slot;
    });
    this.runs.append(runs.join(staying, old.ids.length), renumbered);
  }
}
