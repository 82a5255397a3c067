import { withRoom } from "../../../schemas/data/item-lists.js";
import { tooManyItemsets } from "../../limits.js";
import type { Mined, Query } from "../../query.js";
import { type Collector, minedBy } from "./collector.js";
import { Counter, type Shape } from "./counter.js";
import { FamilyWriter } from "./family-writer.js";

/**
 * Logs each family of itemsets (see `Collector`) as its difference from the one before, which takes a few
 * numbers however large the family is. So --max-itemsets is reached before memory runs out, and the itemsets
 * are written only once, into arrays of the right size.
 */
export class Lister extends Counter {
  override readonly countsOnly: boolean = false;
  /** Records of: count, stack entries kept, stack height, the new entries. */
  private log: Int32Array = new Int32Array(16);
  private logged: number = 0;
  private total: number = 0;

  override report(count: number): void {
    const { height, untouched, stack } = this;
    const shape = this.shapeOf(this.fixed, height - this.fixed);
    if (shape.members < 0) this.countMembers(shape);
    if (shape.members === 0) return;
    shape.families++;
    this.total += shape.members;
    if (this.total > this.query.maxItemsets) throw tooManyItemsets(this.query.maxItemsets);

    let at = this.logged;
    this.logged += 3 + height - untouched;
    if (this.logged > this.log.length) this.log = withRoom(this.log, this.logged);
    const { log } = this;
    log[at++] = count;
    log[at++] = untouched;
    log[at++] = height;
    for (let i = untouched; i < height; i++) log[at++] = stack[i];
    this.untouched = height;
  }

  override finish(miner: Mined["miner"]): Mined {
    const bySize = this.bySize();
    const writer = new FamilyWriter(bySize, this.stack.length, this.minSize, this.query.maxSize);
    const { log } = this;
    for (let at = 0; at < this.logged; ) {
      const count = log[at++];
      const kept = log[at++];
      const end = log[at++] - kept + at;
      writer.backTo(kept);
      while (at < end) writer.push(log[at++]);
      writer.writeFamily(count);
    }
    return minedBy(miner, bySize, writer.itemsets);
  }

  private countMembers(shape: Shape): void {
    shape.members = 0;
    this.eachSize(shape, (_size: number, members: bigint): void => {
      shape.members += Number(members);
      if (shape.members > this.query.maxItemsets) throw tooManyItemsets(this.query.maxItemsets);
    });
  }
}

export function collectorFor(query: Query): Collector {
  return query.countOnly ? new Counter(query) : new Lister(query);
}
