import { type ItemLists, type Itemsets, ListBuilder, listCount } from "../../schemas/data/item-lists.js";
import { ItemsetTable } from "./itemset-table.js";
import { pushList, sizeAt } from "./lists.js";

/** What one slice of a level gave: the itemsets that reached the threshold, in sorted order. */
export interface Counted {
  readonly frequent: Itemsets;
  /** The itemsets that were given a count. */
  readonly candidates: number;
}

/**
 * Sorted itemsets of one size. Those that differ in their last item alone make a family, and every itemset
 * one larger whose subsets are all here is the join of two members of a family.
 */
export class Level {
  readonly lists: ItemLists;
  readonly size: number;
  readonly lastItems: Int32Array;
  /** Family `f` runs from member `families[f]` up to `families[f + 1]`. */
  readonly families: Int32Array;
  private readonly table: ItemsetTable;
  private readonly subset: Int32Array;

  constructor(lists: ItemLists) {
    this.lists = lists;
    this.size = listCount(lists) === 0 ? 0 : sizeAt(lists, 0);
    this.lastItems = lists.starts.subarray(1).map((end) => lists.items[end - 1]);
    this.families = familyStarts(lists);
    this.table = ItemsetTable.of(lists);
    this.subset = new Int32Array(this.size);
  }

  get familyCount(): number {
    return this.families.length - 1;
  }

  joinCount(family: number): number {
    const members = this.families[family + 1] - this.families[family];
    return (members * (members - 1)) / 2;
  }

  /** Apriori's test: is every subset of the join of two members here? Two of them are the members themselves. */
  isCandidate(earlier: number, later: number): boolean {
    const { subset, size } = this;
    const { starts, items } = this.lists;
    const start = starts[earlier];
    for (let i = 1; i < size; i++) subset[i - 1] = items[start + i];
    subset[size - 1] = this.lastItems[later];
    for (let gap = 0; gap < size - 1; gap++) {
      if (this.table.find(subset, 0, size) < 0) return false;
      subset[gap] = items[start + gap];
    }
    return true;
  }

  addJoin(to: ListBuilder, earlier: number, later: number, count: number): void {
    pushList(to, this.lists, earlier);
    to.push(this.lastItems[later]);
    to.close(count);
  }

  /** Lists every candidate one larger, or gives null when that means testing more than `maxJoins` joins. */
  listCandidates(maxJoins: number): Itemsets | null {
    let joins = 0;
    for (let family = 0; family < this.familyCount; family++) joins += this.joinCount(family);
    if (joins > maxJoins) return null;
    const candidates = new ListBuilder();
    for (let family = 0; family < this.familyCount; family++) {
      const end = this.families[family + 1];
      for (let earlier = this.families[family]; earlier < end; earlier++) {
        for (let later = earlier + 1; later < end; later++) {
          if (this.isCandidate(earlier, later)) this.addJoin(candidates, earlier, later, 0);
        }
      }
    }
    return candidates.build();
  }
}

/** Where each run of sorted lists of one size that differ in their last item alone firsts, and then their end. */
export function familyStarts({ starts, items }: ItemLists): Int32Array {
  const firsts: number[] = [];
  for (let index = 0; index < starts.length - 1; index++) {
    const size = starts[index + 1] - starts[index];
    let same = index > 0;
    for (let i = size - 2; same && i >= 0; i--)
      same = items[starts[index] + i] === items[starts[index - 1] + i];
    if (!same) firsts.push(index);
  }
  firsts.push(starts.length - 1);
  return Int32Array.from(firsts);
}
