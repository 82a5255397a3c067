import type { BasketId } from "../messages.js";

/**
 * Baskets that have closed, so that one more row of theirs is late and does not begin another. Each is remembered
 * until the horizon is `linger` past its last sign of life. Late rows are signs too: reading the rows again from
 * the middle then remembers a basket for no longer, and so cannot make a later one late.
 */
export class ClosedBaskets {
  private indexOf: Map<BasketId, number> = new Map();
  private earliest: number[] = [];
  private latest: number[] = [];
  private firstSpell: number[] = [];
  /** For each spell in which a remembered basket began, the last sign of life of any of them. */
  private readonly latestBySpell: Map<number, number> = new Map();
  private keptFrom: number = -Infinity;
  private sweepAt: number = 1024;

  constructor(private readonly linger: number) {}

  add(id: BasketId, earliest: number, latest: number, firstSpell: number): void {
    if (!(latest >= this.keptFrom)) return;
    this.indexOf.set(id, this.latest.push(-Infinity) - 1);
    this.earliest.push(earliest);
    this.firstSpell.push(firstSpell);
    this.keepUntil(this.latest.length - 1, latest);
  }

  /** If the basket is remembered, notes this sign of life and returns its time. */
  recall(id: BasketId, seenAt: number): number | undefined {
    const index = this.latest.length === 0 ? undefined : this.indexOf.get(id);
    if (index === undefined || this.latest[index] < this.keptFrom) return undefined;
    this.keepUntil(index, seenAt);
    return this.earliest[index];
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
    if (this.latest.length < this.sweepAt && horizon < Infinity) return;
    const { indexOf, earliest, latest, firstSpell } = this;
    [this.indexOf, this.earliest, this.latest, this.firstSpell] = [new Map(), [], [], []];
    for (const [id, index] of indexOf) this.add(id, earliest[index], latest[index], firstSpell[index]);
    this.sweepAt = Math.max(1024, 2 * this.latest.length);
  }

  private keepUntil(index: number, seenAt: number): void {
    if (!(seenAt > this.latest[index])) return;
    this.latest[index] = seenAt;
    const spell = this.firstSpell[index];
    if (!((this.latestBySpell.get(spell) ?? -Infinity) >= seenAt)) this.latestBySpell.set(spell, seenAt);
  }
}
