import { listCount } from "../../../schemas/data/item-lists.js";
import type { Query } from "../../query.js";
import type { Collector } from "../collectors/collector.js";
import { MASK_ITEMS, MaskMachine } from "../fpgrowth/mask-machine.js";
import { type Database, Tally } from "./database.js";
import { Header } from "./header.js";
import type { Root } from "./root.js";

/**
 * The depth-first walk that Eclat and FP-Growth share: add an item to the prefix, count the items that occur
 * beside it, keep only the baskets that hold it, and repeat. Whether an itemset is closed or maximal is
 * decided from its own baskets (see witnesses in `Header`) and not from earlier results, so threads share
 * nothing.
 */
export class Search {
  private readonly query: Query;
  private readonly found: Collector;
  private readonly witnesses: boolean;
  private readonly tally: Tally;
  private readonly headers: Header[];
  private machine: MaskMachine | null = null;
  /** The database of the branch that `enter` last opened, and the first of its items left to explore. */
  private child: Database | null = null;
  private firstBranch: number = 0;

  constructor(root: Root, query: Query, found: Collector) {
    this.query = query;
    this.found = found;
    this.witnesses = query.kind !== "all";
    this.tally = new Tally(root.header.size);
    this.headers = [root.header];
    found.reserve(root.required.length + root.universal.length + root.header.size);
    for (const item of root.required) found.addFixed(item);
    for (const item of root.universal) this.addPerfect(item);
  }

  /** Reports the itemsets made only of items that are in every basket. */
  reportRoot(root: Root): void {
    const count = listCount(root.baskets);
    if (count < Math.max(this.query.minCount, 1)) return;
    if (this.query.kind !== "maximal" || root.header.size === 0) this.found.report(count, 0);
  }

  /** Mines every itemset whose last-ranked item in `database` is `item`. */
  explore(database: Database, item: number, depth: number): void {
    const { found } = this;
    const { height, fixed } = found;
    if (this.enter(database, item, depth, true)) {
      const child = this.child as Database;
      const { open } = this.headers[depth + 1];
      for (let next = this.firstBranch; next < open; next++) this.explore(child, next, depth + 1);
    }
    found.backTo(height, fixed);
  }

  /** Mines those slices of a top-level item's branch that `owns` grants. They are asked about in order. */
  exploreSlices(database: Database, item: number, slices: number, owns: (slice: number) => boolean): void {
    const { found } = this;
    const { height, fixed } = found;
    if (this.enter(database, item, 0, owns(0))) {
      const { child, firstBranch } = this;
      for (let slice = 0; slice < slices; slice++) {
        if (!owns(slice)) continue;
        for (let next = this.headers[1].open - 1 - slice; next >= firstBranch; next -= slices) {
          this.explore(child as Database, next, 1);
        }
      }
    }
    found.backTo(height, fixed);
  }

  /** Adds `item` to the prefix, and with `reports` collects the result. True if there is more below it. */
  private enter(database: Database, item: number, depth: number, reports: boolean): boolean {
    const { found, query, witnesses } = this;
    const parent = this.headers[depth];
    const count = parent.counts[item];
    if (count < found.floor || found.fixed >= query.maxSize) return false;
    if (found.height + 1 + item < query.minSize) return false;
    found.addFixed(parent.names[item]);
    if (!witnesses && (item === 0 || found.fixed === query.maxSize)) {
      if (reports) found.report(count, 0);
      return false;
    }

    if (depth + 1 === this.headers.length) this.headers.push(new Header());
    const header = this.headers[depth + 1];
    // `--top` raises the lowest count of interest as it goes, but a superset below that count still keeps an
    // itemset from being maximal.
    this.tally.minCount = query.kind === "maximal" ? Math.max(query.minCount, 1) : found.floor;
    if (!this.sift(database.countBeside(item, witnesses, this.tally), item, parent, header)) return false;
    if (found.height + header.open < query.minSize) return false;
    const qualifies = reports && (query.kind !== "maximal" || header.size === 0);

    if (header.open === 0 || found.fixed >= query.maxSize) {
      if (qualifies) found.report(count, 0);
    } else if (!witnesses && (header.open === 1 || found.fixed + 1 === query.maxSize)) {
      if (reports) this.reportLastLevel(count, header);
    } else if (depth > 0 && header.size <= MASK_ITEMS && database.pack && !witnesses && !found.raisesFloor) {
      this.machine ??= new MaskMachine(query, found);
      database.pack(item, this.tally.ranks, this.machine);
      this.machine.mine(header, count);
    } else {
      this.descend(database.project(item, witnesses, header, this.tally.ranks), header, count, qualifies);
      return true;
    }
    return false;
  }

  /**
   * A shortcut for when the first items are frequent together, and so is every subset of them. Counting can
   * then take them all at once, and only the last one's branch can hold a maximal itemset.
   */
  private descend(child: Database, header: Header, count: number, qualifies: boolean): void {
    const { found, query } = this;
    const free = found.countsOnly && !this.witnesses ? child.frequentRun(header.open, query.minCount) : 0;
    if (qualifies) found.report(count, free);
    this.child = child;
    this.firstBranch = query.kind === "maximal" ? child.frequentRun(header.open, query.minCount) - 1 : free;
  }

  /**
   * Turns the tally into the header of `item`'s branch. False if a witness is in all of the branch's baskets,
   * for then nothing in it is closed, let alone maximal.
   */
  private sift(seenCount: number, item: number, parent: Header, header: Header): boolean {
    const { counts, seen, ranks, minCount } = this.tally;
    const count = parent.counts[item];
    header.reset(seenCount);
    const { sources, names, counts: headerCounts } = header;
    let size = 0;
    for (let i = 0; i < seenCount; i++) {
      const other = seen[i];
      ranks[other] = -1;
      if (counts[other] < minCount || other >= item) continue;
      if (counts[other] === count) this.addPerfect(parent.names[other]);
      else sources[size++] = other;
    }
    header.open = size;
    header.sortOpen(counts);

    let closed = true;
    for (let i = 0; this.witnesses && i < seenCount; i++) {
      const other = seen[i];
      if (other <= item || counts[other] < minCount) continue;
      if (counts[other] === count) closed = false;
      sources[size++] = other;
    }
    header.size = size;

    for (let rank = 0; rank < size; rank++) {
      const source = sources[rank];
      ranks[source] = rank;
      names[rank] = parent.names[source];
      headerCounts[rank] = counts[source];
    }
    for (let i = 0; i < seenCount; i++) counts[seen[i]] = 0;
    return closed;
  }

  /** A perfect extension is in every basket of the branch. It changes no count, so it leaves the search. */
  private addPerfect(name: number): void {
    if (this.witnesses) this.found.addFixed(name);
    else this.found.addOptional(name);
  }

  /** With room for only one more item, the header already has every count and no database is needed. */
  private reportLastLevel(count: number, header: Header): void {
    const { found } = this;
    const { height, fixed } = found;
    found.report(count, 0);
    for (let rank = 0; rank < header.open; rank++) {
      found.addFixed(header.names[rank]);
      found.report(header.counts[rank], 0);
      found.backTo(height, fixed);
    }
  }
}
