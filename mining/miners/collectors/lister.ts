import type { ItemsetSink } from "../../../schemas/data/item-lists.js";
import { tooManyItemsets } from "../../limits.js";
import { ArraySink } from "../../listing/array-sink.js";
import { FamilyWriter } from "../../listing/family-writer.js";
import { forEachItemset } from "../../listing/listed.js";
import type { Mined, Query } from "../../query.js";
import { type Collector, minedBy } from "./collector.js";
import { Counter, type Shape } from "./counter.js";

const LONGEST_CHUNK = 1 << 18;

/** Counts each family before it is kept, so that --max-itemsets is reached before memory runs out. */
abstract class BoundedCollector extends Counter {
  override readonly countsOnly: boolean = false;
  protected total: number = 0;
  /** With no bound, it still refuses a list that could never end. */
  private readonly limit: number = Math.min(this.query.maxItemsets, Number.MAX_SAFE_INTEGER);

  override report(count: number): void {
    const shape = this.shapeOf(this.fixed, this.height - this.fixed);
    if (shape.members < 0) this.countMembers(shape);
    if (shape.members === 0) return;
    shape.families++;
    this.total += shape.members;
    if (this.total > this.limit) throw tooManyItemsets(this.limit);
    this.keep(count);
    this.untouched = this.height;
  }

  /** The stack is new from `untouched` up. */
  protected abstract keep(count: number): void;

  private countMembers(shape: Shape): void {
    shape.members = 0;
    this.eachSize(shape, (_size: number, members: bigint): void => {
      shape.members += Number(members);
      if (shape.members > this.limit) throw tooManyItemsets(this.limit);
    });
  }
}

/** Gives the itemsets as a log of their families, which is far smaller to hold and to send between threads. */
export class FamilyLogger extends BoundedCollector {
  private readonly chunks: Int32Array[] = [];
  private log: Int32Array = new Int32Array(64);
  private logged: number = 0;

  protected keep(count: number): void {
    const { height, untouched, stack } = this;
    const length = 3 + height - untouched;
    if (this.logged + length > this.log.length) this.beginChunk(length);
    const { log } = this;
    let at = this.logged;
    log[at++] = count;
    log[at++] = untouched;
    log[at++] = height;
    for (let i = untouched; i < height; i++) log[at++] = stack[i];
    this.logged = at;
  }

  override finish(miner: Mined["miner"]): Mined {
    const { minSize, total, stack, query } = this;
    const chunks = [...this.chunks, this.log.subarray(0, this.logged)];
    const families = [{ chunks, capacity: stack.length, minSize, maxSize: query.maxSize, total }];
    return { ...minedBy(miner, this.bySize()), families };
  }

  private beginChunk(least: number): void {
    this.chunks.push(this.log.subarray(0, this.logged));
    this.log = new Int32Array(Math.max(least, Math.min(4 * this.log.length, LONGEST_CHUNK)));
    this.logged = 0;
  }
}

/** Writes the log out at the end, into arrays of the right size. */
export class Lister extends FamilyLogger {
  override finish(miner: Mined["miner"]): Mined {
    const { itemsets, families, bySize } = super.finish(miner);
    const arrays = new ArraySink(bySize);
    forEachItemset({ ...itemsets, families }, arrays);
    return minedBy(miner, bySize, arrays.itemsets);
  }
}

/** Gives each itemset to a sink as it is found, and holds none. */
export class Pourer extends BoundedCollector {
  private writer: FamilyWriter;

  constructor(
    query: Query,
    private readonly sink: ItemsetSink,
  ) {
    super(query);
    this.writer = new FamilyWriter(sink, 0, 0, 0);
  }

  override reserve(items: number): void {
    super.reserve(items);
    this.writer = new FamilyWriter(this.sink, items, this.minSize, this.query.maxSize);
  }

  protected keep(count: number): void {
    const { writer, stack, height } = this;
    writer.backTo(this.untouched);
    for (let i = this.untouched; i < height; i++) writer.push(stack[i]);
    writer.writeFamily(count);
  }
}

export function collectorFor(query: Query): Collector {
  return query.countOnly ? new Counter(query) : new Lister(query);
}
