import type { SourceBatch } from "../../schemas/data/input.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { BasketflowError } from "../../schemas/errors.js";
import { MAX_BASKET_ITEMS } from "../files/limits.js";
import { IdIndex } from "./id-index.js";
import { addId, emptyIdSet, idOf } from "./ids.js";
import { NO_YEAR, type TitleSets, UNWANTED } from "./scanners.js";

/** What title.basics says of each title, and the ordinals of those that have become baskets. */
export class Titles {
  readonly sets: TitleSets = { listed: emptyIdSet(), wanted: emptyIdSet() };
  private readonly baskets: IdIndex = new IdIndex();
  private credits: Int32Array = new Int32Array(0);
  /** The titles that have a year; null when time is position. */
  private readonly dated: IdIndex | null;
  private years: Int32Array = new Int32Array(0);

  constructor(withYears: boolean) {
    this.dated = withYears ? new IdIndex() : null;
  }

  /** Takes pairs of title and year. */
  list(pairs: Float64Array): void {
    const { listed, wanted } = this.sets;
    for (let i = 0; i < pairs.length; i += 2) {
      addId(listed, pairs[i]);
      if (pairs[i + 1] === UNWANTED) continue;
      addId(wanted, pairs[i]);
      if (this.dated === null || pairs[i + 1] === NO_YEAR) continue;
      const index = this.dated.intern(pairs[i]);
      this.years = withRoom(this.years, index + 1);
      this.years[index] ||= pairs[i + 1];
    }
  }

  basketId(ordinal: number): string | null {
    return ordinal >= 0 && ordinal < this.baskets.size ? idOf(this.baskets.keyAt(ordinal), "tt") : null;
  }

  /** Turns pairs of title and person, in the order of the file, into runs of dense integers. */
  batchOf(blocks: readonly Float64Array[], people: IdIndex): SourceBatch {
    const rows = blocks.reduce((sum, pairs) => sum + pairs.length / 2, 0);
    const items = new Int32Array(rows);
    const starts = new Int32Array(rows + 1);
    const baskets = new Int32Array(rows);
    let runs = 0;
    let row = 0;
    let title = -1;
    for (const pairs of blocks) {
      for (let i = 0; i < pairs.length; i += 2) {
        if (pairs[i] !== title) {
          title = pairs[i];
          baskets[runs++] = this.baskets.intern(title);
        }
        items[row++] = people.intern(pairs[i + 1]);
        starts[runs] = row;
      }
    }
    const batch = { items, starts: starts.slice(0, runs + 1), baskets: baskets.slice(0, runs) };
    this.checkSizes(batch.baskets, batch.starts);
    // Nothing promises that the file is sorted, so a title may always come again.
    return { ...batch, times: this.timesOf(batch.baskets), whole: false };
  }

  private checkSizes(baskets: Int32Array, starts: Int32Array): void {
    this.credits = withRoom(this.credits, this.baskets.size);
    for (let run = 0; run < baskets.length; run++) {
      this.credits[baskets[run]] += starts[run + 1] - starts[run];
      if (this.credits[baskets[run]] <= MAX_BASKET_ITEMS) continue;
      const fault = `${this.basketId(baskets[run])} is over the limit of ${MAX_BASKET_ITEMS} credits`;
      throw new BasketflowError("INPUT_LIMIT", `${fault}; check the tconst column of title.principals`);
    }
  }

  private timesOf(baskets: Int32Array): Float64Array | null {
    if (this.dated === null) return null;
    const times = new Float64Array(baskets.length);
    for (let run = 0; run < baskets.length; run++) {
      const index = this.dated.find(this.baskets.keyAt(baskets[run]));
      times[run] = index < 0 ? Number.NaN : this.years[index];
    }
    return times;
  }
}
