import type { SourceBatch } from "../../schemas/data/input.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { basketTooLarge, MAX_BASKET_ITEMS } from "../files/limits.js";

/** Gathers runs until they are taken as a batch. */
export class RunBuilder {
  /** Open to the byte scanners, which `reserve` room and then write `items[used++]` themselves. */
  items: Int32Array = new Int32Array(4096);
  used: number = 0;
  /** How many runs have ended since the last batch. */
  length: number = 0;
  private starts: Int32Array = new Int32Array(1024);
  private baskets: Int32Array = new Int32Array(1024);
  private times: Float64Array | null;
  private wholeBaskets: number = 0;

  constructor(timed: boolean) {
    this.times = timed ? new Float64Array(1024) : null;
  }

  /** The ordinal that the next `endBasket` gives. */
  get nextOrdinal(): number {
    return this.wholeBaskets;
  }

  reserve(count: number): void {
    this.items = withRoom(this.items, this.used + count);
  }

  push(item: number): void {
    if (this.used === this.items.length) this.reserve(1);
    this.items[this.used++] = item;
  }

  /** Forgets the items of a row that turned out to be bad. */
  dropOpenItems(): void {
    this.used = this.starts[this.length];
  }

  /** Makes the items since the last run a whole basket, the next in order. */
  endBasket(time: number): void {
    if (this.used - this.starts[this.length] > MAX_BASKET_ITEMS) throw basketTooLarge();
    this.endRun(this.wholeBaskets++, time);
  }

  /** The same for many baskets with no time, given where in `items` each ends. */
  endBaskets(ends: Int32Array): void {
    this.reserveRuns(ends.length);
    this.starts.set(ends, this.length + 1);
    const { baskets, length, wholeBaskets } = this;
    for (let i = 0; i < ends.length; i++) baskets[length + i] = wholeBaskets + i;
    this.length += ends.length;
    this.wholeBaskets += ends.length;
  }

  endRun(basket: number, time: number): void {
    if (this.length + 1 === this.starts.length) this.reserveRuns(1);
    if (this.times !== null) this.times[this.length] = time;
    this.baskets[this.length++] = basket;
    this.starts[this.length] = this.used;
  }

  /** Adds the items since the last run to that run. */
  extendRun(): void {
    this.starts[this.length] = this.used;
  }

  lastRunIs(basket: number): boolean {
    return this.length > 0 && this.baskets[this.length - 1] === basket;
  }

  setTime(run: number, time: number): void {
    if (this.times !== null) this.times[run] = time;
  }

  take(whole: boolean): SourceBatch {
    const { length } = this;
    this.length = 0;
    this.used = 0;
    return {
      starts: this.starts.slice(0, length + 1),
      items: this.items.slice(0, this.starts[length]),
      baskets: this.baskets.slice(0, length),
      times: this.times?.slice(0, length) ?? null,
      whole,
    };
  }

  private reserveRuns(count: number): void {
    this.starts = withRoom(this.starts, this.length + count + 1);
    this.baskets = withRoom(this.baskets, this.starts.length);
    this.times &&= withRoom(this.times, this.starts.length);
  }
}
