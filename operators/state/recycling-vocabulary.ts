import { withRoom } from "../../schemas/data/item-lists.js";
import type { Excerpt, Vocabulary } from "../../schemas/data/vocabulary.js";
import { LabelledIds, type Naming, namingOf } from "./labelled-ids.js";

/**
 * A vocabulary for a stream with no end: a number is used again once no window needs its item. Each label of
 * an id has a number of its own, so that what a window calls an item depends on that window's rows alone.
 */
export class RecyclingVocabulary implements Vocabulary {
  size: number = 0;
  /** Replaced at each sweep, which numbers the pairs afresh, and not the items. */
  private pairs: LabelledIds = new LabelledIds();
  /** The item of each pair, and after those the items that are free. */
  private itemOf: Int32Array = new Int32Array(256);
  private pairOf: Int32Array = new Int32Array(256);
  private lastSeen: Float64Array = new Float64Array(256);
  private sweepAt: number = 4096;

  /** The item, if it is known, which is then needed up to `offset`. Otherwise -1. */
  recall(naming: Naming, offset: number): number {
    const pair = this.pairs.find(naming);
    if (pair < 0) return -1;
    const item = this.itemOf[pair];
    this.lastSeen[item] = offset;
    return item;
  }

  /** Adds the item that the last `recall` missed. */
  addMissed(naming: Naming, offset: number): number {
    const pair = this.pairs.addMissed(naming);
    if (pair === this.size) this.addNumber();
    const item = this.itemOf[pair];
    this.pairOf[item] = pair;
    this.lastSeen[item] = offset;
    return item;
  }

  intern(id: string, label: string | null, offset: number): number {
    const naming = namingOf(id, label === id ? null : label);
    const item = this.recall(naming, offset);
    return item < 0 ? this.addMissed(naming, offset) : item;
  }

  id(item: number): string {
    return this.pairs.id(this.pairOf[item]);
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => this.pairs.label(this.pairOf[item]));
  }

  /** Points into today's pairs, which outlive the numbers here, and merges the labels of one id. */
  excerpt(mostItems: number): Excerpt {
    const { pairs, pairOf } = this;
    // Plus one, by the id's first pair.
    const numberOf = new Int32Array(pairs.size);
    const named = new Int32Array(mostItems);
    let size = 0;
    function add(item: number): number {
      const pair = pairOf[item];
      const known = numberOf[pairs.firstOf(pair)] - 1;
      if (known >= 0 && pairs.hasLabel(named[known])) return known;
      const number = known < 0 ? size++ : known;
      numberOf[pairs.firstOf(pair)] = number + 1;
      named[number] = pair;
      return number;
    }
    return { add, finish: () => excerptOf(pairs, named.subarray(0, size), numberOf) };
  }

  /** Frees the items last seen before `offset`, if enough have come since the last time to pay for it. */
  forgetBefore(offset: number): void {
    const { pairs: old, itemOf, lastSeen } = this;
    if (old.size < this.sweepAt) return;
    let kept = 0;
    for (let pair = 0; pair < old.size; pair++) if (lastSeen[itemOf[pair]] >= offset) kept++;
    this.sweepAt = Math.max(4096, 2 * kept);
    if (kept === old.size) return;
    this.pairs = new LabelledIds(kept);
    for (let from = 0; from < old.size; from++) {
      const item = itemOf[from];
      if (lastSeen[item] < offset) continue;
      const pair = old.copyTo(this.pairs, from);
      itemOf[from] = itemOf[pair];
      itemOf[pair] = item;
      this.pairOf[item] = pair;
    }
  }

  private addNumber(): void {
    const item = this.size++;
    if (item === this.itemOf.length) {
      this.itemOf = withRoom(this.itemOf, this.size);
      this.pairOf = withRoom(this.pairOf, this.size);
      this.lastSeen = withRoom(this.lastSeen, this.size);
    }
    this.itemOf[item] = item;
  }
}

function excerptOf(pairs: LabelledIds, named: Int32Array, numberOf: Int32Array): Vocabulary {
  return {
    size: named.length,
    id: (item) => pairs.id(named[item]),
    labels: async (items) => Array.from(items, (item) => pairs.label(named[item])),
    find(id: string): number | undefined {
      const { bytes, idEnd } = namingOf(id, null);
      const number = numberOf[pairs.findId(bytes, 0, idEnd)] ?? 0;
      return number === 0 ? undefined : number - 1;
    },
  };
}
