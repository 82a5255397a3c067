import type { Itemset, Listing, Rule } from "../../schemas/data/results.js";

/** Looks at no more than this many rows for ones that do not repeat the names above them. */
const SEARCHED_ROWS = 100_000;
/** Of a table's rows: for pairs, for larger groups, for single items. */
const SHARES = [0.5, 0.3, 0.2];

/** 0 for a pair, 1 for a larger group, 2 for a single item: the order in which they are shown. */
export function sectionOf({ items }: Pick<Itemset, "items">): number {
  return items.length === 1 ? 2 : Math.min(items.length - 2, 1);
}

/** Fills a number of places with fresh rows, and with repeats only when there are too few of those. */
class Shortlist<Row> {
  private readonly fresh: Row[] = [];
  private readonly repeats: Row[] = [];
  private readonly named: Set<string> = new Set();
  private readonly places: number;

  constructor(places: number) {
    this.places = places;
  }

  /** Whether at least half of the items are in no fresh row yet. */
  isNews(items: readonly string[]): boolean {
    return items.filter((item) => this.named.has(item)).length * 2 <= items.length;
  }

  offer(row: Row, items: readonly string[], isFresh: boolean): void {
    const list = isFresh ? this.fresh : this.repeats;
    if (list.length >= this.places) return;
    list.push(row);
    if (isFresh) for (const item of items) this.named.add(item);
  }

  isSettled(searched: number): boolean {
    return this.fresh.length + (searched < SEARCHED_ROWS ? 0 : this.repeats.length) >= this.places;
  }

  rows(): Row[] {
    return [...this.fresh, ...this.repeats].slice(0, this.places);
  }
}

/**
 * The itemsets worth a short table, by section. A group stands for its subsets that have the same count,
 * and a larger group that mostly repeats the names above it gives way to one that does not.
 */
export function highlightItemsets(itemsets: Listing<Itemset>, totals: number[], rows: number): Itemset[][] {
  const lists = sharePlaces(totals, rows).map((places) => new Shortlist<Itemset>(places));
  let searched = 0;
  for (const [itemset, isImplied] of largestFirstWithinCounts(itemsets)) {
    const section = sectionOf(itemset);
    const list = lists[section];
    const isFresh = section === 2 || (!isImplied && (section === 0 || list.isNews(itemset.items)));
    list.offer(itemset, itemset.items, isFresh);
    searched++;
    if (lists.every((each) => each.isSettled(searched))) break;
  }
  return lists.map((list) => list.rows().sort(byCountThenSize));
}

/** The first rules in their own order, but for those that repeat the left side or most names of rules above. */
export function highlightRules(rules: Listing<Rule>, rows: number): { shown: Rule[]; passedOver: number } {
  const list = new Shortlist<number>(rows);
  const antecedents = new Set<string>();
  let searched = 0;
  for (const { antecedent, consequent } of rules) {
    const items = [...antecedent, ...consequent];
    const isFresh = list.isNews(items) && !antecedents.has(antecedent.join("\n"));
    if (isFresh) antecedents.add(antecedent.join("\n"));
    list.offer(searched++, items, isFresh);
    if (list.isSettled(searched)) break;
  }
  const indexes = list.rows().sort((a, b) => a - b);
  const passedOver = (indexes.at(-1) ?? -1) + 1 - indexes.length;
  return { shown: indexes.map((index) => rules.at(index) as Rule), passedOver };
}

function byCountThenSize(a: Itemset, b: Itemset): number {
  const differs = a.items.findIndex((item, i) => item !== b.items[i]);
  return (
    b.count - a.count || b.items.length - a.items.length || (a.items[differs] < b.items[differs] ? -1 : 1)
  );
}

/** Each section gets its share of the rows, and passes on what it cannot fill. */
function sharePlaces(totals: number[], rows: number): number[] {
  const places = totals.map((total, i) => Math.min(total, Math.floor(rows * SHARES[i])));
  for (const [i, total] of totals.entries()) {
    places[i] = Math.min(total, places[i] + rows - places.reduce((sum, each) => sum + each));
  }
  return places;
}

/** Every itemset, commonest first, with whether a larger one of the same count holds it. */
function* largestFirstWithinCounts(itemsets: Listing<Itemset>): Iterable<[Itemset, boolean]> {
  for (let start = 0, end = 0; start < itemsets.length; start = end) {
    end = endOfCount(itemsets, start);
    const groupsWith = new Map<string, Set<string>[]>();
    for (let index = end - 1; index >= start; index--) {
      const itemset = itemsets.at(index) as Itemset;
      const { items } = itemset;
      const isImplied = groupsWith.get(items[0])?.some((group) => items.every((item) => group.has(item)));
      yield [itemset, isImplied === true];
      if (isImplied || items.length < 3) continue;
      const group = new Set(items);
      for (const item of items) groupsWith.get(item)?.push(group) ?? groupsWith.set(item, [group]);
    }
  }
}

function endOfCount(itemsets: Listing<Itemset>, start: number): number {
  const count = itemsets.at(start)?.count;
  let low = start + 1;
  for (let high = itemsets.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (itemsets.at(middle)?.count === count) low = middle + 1;
    else high = middle;
  }
  return low;
}
