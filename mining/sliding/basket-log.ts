import { type ItemLists, listCount, withRoom } from "../../schemas/data/item-lists.js";

/** Follows each basket's items, and takes the place of those of a basket that has left. */
export const NOTHING = -1;

/**
 * Baskets as they came, each with its rarest item first, and with a chain through the places of each item. Items
 * are known here by their rank, from 0 for the commonest. One that comes later is taken to be the rarest.
 */
export class BasketLog {
  ranks: Int32Array = new Int32Array(256);
  length: number = 0;
  /** By rank. */
  readonly items: number[] = [];
  counts: Int32Array = new Int32Array(64);
  /** The place of a rank's last basket, and from each place that of the one before. Both plus one. */
  private lastPlace: Int32Array = new Int32Array(64);
  private placeBefore: Int32Array = new Int32Array(256);
  /** Plus one. */
  private rankOf: Int32Array = new Int32Array(64);

  /** Ranks the items as they are in `sample`. */
  constructor(sample: ItemLists) {
    const seen: number[] = [];
    for (let at = sample.starts[0]; at < sample.starts[listCount(sample)]; at++) {
      const item = sample.items[at];
      if (item >= this.rankOf.length) this.rankOf = withRoom(this.rankOf, item + 1);
      if (this.rankOf[item]++ === 0) seen.push(item);
    }
    const { rankOf } = this;
    for (const item of seen.sort((a, b) => rankOf[b] - rankOf[a])) this.rankAsRarest(item);
  }

  /** Adds one of the lists as a set, and returns its place. */
  add({ starts, items }: ItemLists, index: number): number {
    const start = this.length;
    let end = start;
    this.ranks = withRoom(this.ranks, start + starts[index + 1] - starts[index] + 1);
    this.placeBefore = withRoom(this.placeBefore, this.ranks.length);
    const { ranks, placeBefore } = this;
    for (let at = starts[index]; at < starts[index + 1]; at++) {
      const item = items[at];
      const isKnown = item < this.rankOf.length && this.rankOf[item] > 0;
      ranks[end++] = isKnown ? this.rankOf[item] - 1 : this.rankAsRarest(item);
    }
    end = descendOnce(ranks, start, end);
    const { lastPlace, counts } = this;
    for (let at = start; at < end; at++) {
      placeBefore[at] = lastPlace[ranks[at]];
      lastPlace[ranks[at]] = at + 1;
      counts[ranks[at]]++;
    }
    ranks[end] = NOTHING;
    this.length = end + 1;
    return start;
  }

  remove(place: number): void {
    const { ranks, counts } = this;
    for (let at = place; ranks[at] !== NOTHING; at++) {
      counts[ranks[at]]--;
      ranks[at] = NOTHING;
    }
  }

  /** For each basket that holds all of `wanted`, which descend, visits the place after the last of them. */
  forEachHolding(wanted: readonly number[], visit: (place: number) => void): void {
    const { ranks, placeBefore } = this;
    const [first] = wanted;
    for (let place = this.lastPlace[first] - 1; place >= 0; place = placeBefore[place] - 1) {
      // Baskets that have left are cut out of the chain, so that each is met once.
      while (placeBefore[place] > 0 && ranks[placeBefore[place] - 1] === NOTHING)
        placeBefore[place] = placeBefore[placeBefore[place] - 1];
      let [at, found] = [place, 0];
      for (; found < wanted.length && ranks[at] >= wanted[found]; at++)
        if (ranks[at] === wanted[found]) found++;
      if (found === wanted.length) visit(at);
    }
  }

  private rankAsRarest(item: number): number {
    const rank = this.items.push(item) - 1;
    this.rankOf = withRoom(this.rankOf, item + 1);
    this.rankOf[item] = rank + 1;
    this.counts = withRoom(this.counts, rank + 1);
    this.lastPlace = withRoom(this.lastPlace, rank + 1);
    return rank;
  }
}

/** Sorts `values[start .. end)` from the highest down, drops repeats, and returns the new end. */
function descendOnce(values: Int32Array, start: number, end: number): number {
  if (end - start > 32) values.subarray(start, end).sort().reverse();
  let kept = start;
  for (let next = start; next < end; next++) {
    const value = values[next];
    let at = kept;
    while (at > start && values[at - 1] < value) at--;
    if (at > start && values[at - 1] === value) continue;
    for (let to = kept++; to > at; to--) values[to] = values[to - 1];
    values[at] = value;
  }
  return kept;
}
