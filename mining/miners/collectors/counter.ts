import { assertCountable } from "../../limits.js";
import type { Mined } from "../../query.js";
import { addToSize, Collector, minedBy } from "./collector.js";

/** All the families with so many fixed and so many optional items. */
export interface Shape {
  readonly fixed: number;
  readonly optional: number;
  families: number;
  /** How many wanted itemsets one such family has; -1 until that is asked. */
  members: number;
}

/** Counts families by shape in plain numbers, and only at the end turns them into exact binomial sums. */
export class Counter extends Collector {
  readonly countsOnly: boolean = true;
  readonly raisesFloor: boolean = false;
  private readonly shapes: (Shape | null)[][] = [];

  report(_count: number, free: number): void {
    this.shapeOf(this.fixed, this.height - this.fixed + free).families++;
  }

  finish(miner: Mined["miner"]): Mined {
    return minedBy(miner, this.bySize());
  }

  protected shapeOf(fixed: number, optional: number): Shape {
    const { shapes } = this;
    const known = fixed < shapes.length && optional < shapes[fixed].length ? shapes[fixed][optional] : null;
    return known ?? this.addShape(fixed, optional);
  }

  private addShape(fixed: number, optional: number): Shape {
    if (this.countsOnly) assertCountable(optional, this.query.maxSize - fixed);
    while (this.shapes.length <= fixed) this.shapes.push([null]);
    const row = this.shapes[fixed];
    while (row.length <= optional) row.push(null);
    row[optional] = { fixed, optional, families: 0, members: -1 };
    return row[optional];
  }

  protected bySize(): bigint[] {
    const bySize: bigint[] = [];
    for (const shape of this.shapes.flat()) {
      if (shape === null) continue;
      const families = BigInt(shape.families);
      this.eachSize(shape, (size: number, members: bigint): void =>
        addToSize(bySize, size, members * families),
      );
    }
    return bySize;
  }

  /** Gives each wanted size with the number of itemsets of that size in one family. */
  protected eachSize({ fixed, optional }: Shape, take: (size: number, members: bigint) => void): void {
    let binomial = 1n;
    for (let chosen = 0; chosen <= optional && fixed + chosen <= this.query.maxSize; chosen++) {
      if (fixed + chosen >= this.minSize) take(fixed + chosen, binomial);
      binomial = (binomial * BigInt(optional - chosen)) / BigInt(chosen + 1);
    }
  }
}
