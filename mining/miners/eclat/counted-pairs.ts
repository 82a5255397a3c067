import { listCount } from "../../../schemas/data/item-lists.js";
import type { Database, Tally } from "../search/database.js";
import type { Header } from "../search/header.js";
import type { Root } from "../search/root.js";
import { eclatDatabase } from "./id-lists.js";

/**
 * The top of a search among few items in many baskets. One pass in order counts every pair, where following the
 * items' lists would wait for memory at each basket. Only items that are in a frequent pair then need a list.
 */
export class CountedPairs implements Database {
  /** A pair's count is split between its two cells, by which item came first in each basket. */
  private readonly cells: Int32Array;
  private readonly size: number;
  private lists: Database | null = null;

  /** Whether the table is smaller than the baskets. */
  static suits({ header }: Root): boolean {
    return header.size ** 2 <= header.totalCount();
  }

  constructor(
    private readonly root: Root,
    private readonly minCount: number,
  ) {
    this.size = root.header.size;
    this.cells = new Int32Array(this.size ** 2);
    const ranked = new Int32Array(this.size + 1);
    for (let basket = 0; basket < listCount(root.baskets); basket++) this.addBasket(basket, ranked);
  }

  countBeside(item: number, witnesses: boolean, { counts, seen }: Tally): number {
    let seenCount = 0;
    for (let other = 0; other < (witnesses ? this.size : item); other++) {
      // The item itself must be seen too, or it would keep an old rank in its projection.
      counts[other] = other === item ? this.root.header.counts[item] : this.countOf(item, other);
      if (counts[other] > 0) seen[seenCount++] = other;
    }
    return seenCount;
  }

  project(item: number, witnesses: boolean, header: Header, ranks: Int32Array): Database {
    return this.below().project(item, witnesses, header, ranks);
  }

  frequentRun(open: number, minCount: number): number {
    return this.below().frequentRun(open, minCount);
  }

  private addBasket(basket: number, ranked: Int32Array): void {
    const { cells, size } = this;
    const { baskets, ranks } = this.root;
    let length = 0;
    for (let at = baskets.starts[basket], end = baskets.starts[basket + 1]; at < end; at++) {
      ranked[length] = ranks[baskets.items[at]];
      length += ~ranked[length] >>> 31;
    }
    for (let second = 1; second < length; second++)
      for (let first = 0, row = ranked[second] * size; first < second; first++) cells[row + ranked[first]]++;
  }

  private countOf(a: number, b: number): number {
    return this.cells[a * this.size + b] + this.cells[b * this.size + a];
  }

  private below(): Database {
    const hasPartner = (item: number): boolean => {
      for (let other = 0; other < this.size; other++)
        if (this.countOf(item, other) >= this.minCount) return true;
      return false;
    };
    this.lists ??= eclatDatabase({
      ...this.root,
      ranks: this.root.ranks.map((rank) => (rank >= 0 && hasPartner(rank) ? rank : -1)),
    });
    return this.lists;
  }
}
