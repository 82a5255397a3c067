import type { Key } from "./basket-ids.js";
import { BasketSlots } from "./basket-slots.js";

/**
 * Baskets that have closed, so that one more row of theirs is late and does not begin another. Each is remembered
 * until the horizon is `linger` past its last sign of life. Late rows are signs too: reading the rows again from
 * the middle then remembers a basket for no longer, and so cannot make a later one late.
 */
export class ClosedBaskets {
  private readonly slots: BasketSlots = new BasketSlots();
  /** For each spell in which a remembered basket began, the last sign of life of any of them. */
  private readonly latestBySpell: Map<number, number> = new Map();
  private keptFrom: number = -Infinity;
  private sweepAt: number = 1024;

  constructor(private readonly linger: number) {}

  add({ bytes, start, end }: Key, earliest: number, latest: number, firstSpell: number): void {
    if (!(latest >= this.keptFrom)) return;
    this.keepUntil(
      this.slots.set(this.slots.ids.intern(bytes, start, end), earliest, -Infinity, firstSpell),
      latest,
    );
  }

  /** The same for a basket that was open. */
  addFrom({ ids, earliest, latest, firstSpell }: BasketSlots, from: number): void {
    if (!(latest[from] >= this.keptFrom)) return;
    const slot = this.slots.ids.internFrom(ids, from);
    this.keepUntil(this.slots.set(slot, earliest[from], -Infinity, firstSpell[from]), latest[from]);
  }

  /** If the basket is remembered, notes this sign of life and returns its time. */
  recall(key: Key, seenAt: number): number | undefined {
    const slot = this.find(key);
    if (slot < 0) return undefined;
    this.keepUntil(slot, seenAt);
    return this.slots.earliest[slot];
  }

  /** Its slot, or -1 if it is not remembered. */
  find({ bytes, start, end }: Key): number {
    const { slots } = this;
    const slot = slots.size === 0 ? -1 : slots.ids.find(bytes, start, end);
    return slot < 0 || slots.latest[slot] < this.keptFrom ? -1 : slot;
  }

  /** The spell in which the oldest remembered basket began, or Infinity. */
  oldestSpell(): number {
    let oldest = Infinity;
    for (const spell of this.latestBySpell.keys()) oldest = Math.min(oldest, spell);
    return oldest;
  }

  advanceTo(horizon: number): void {
    this.keptFrom = horizon === Infinity ? Infinity : horizon - this.linger;
    if (this.keptFrom === -Infinity) return;
    for (const [spell, latest] of this.latestBySpell)
      if (latest < this.keptFrom) this.latestBySpell.delete(spell);
    if (horizon === Infinity) this.sweep();
  }

  /** Frees the forgotten, if enough have come to pay for it. Call it as rows come, when no result waits. */
  tidy(): void {
    if (this.slots.size >= this.sweepAt && this.keptFrom > -Infinity) this.sweep();
  }

  private sweep(): void {
    const { slots } = this;
    const kept = new Int32Array(slots.size);
    let count = 0;
    for (let slot = 0; slot < slots.size; slot++)
      if (slots.latest[slot] >= this.keptFrom) kept[count++] = slot;
    slots.keepOnly(kept.subarray(0, count), true);
    this.sweepAt = Math.max(1024, 2 * count);
  }

  private keepUntil(slot: number, seenAt: number): void {
    const { latest, firstSpell } = this.slots;
    if (!(seenAt > latest[slot])) return;
    latest[slot] = seenAt;
    const spell = firstSpell[slot];
    if (!((this.latestBySpell.get(spell) ?? -Infinity) >= seenAt)) this.latestBySpell.set(spell, seenAt);
  }
}
