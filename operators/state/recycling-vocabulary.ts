import { withRoom } from "../../schemas/data/item-lists.js";
import { type Excerpt, StringVocabulary, type Vocabulary } from "../../schemas/data/vocabulary.js";

/**
 * A vocabulary for a stream with no end: a number is used again once no window needs its item. Each label of
 * an id has a number of its own, so that what a window calls an item depends on that window's rows alone.
 */
export class RecyclingVocabulary implements Vocabulary {
  private readonly byId: Map<string, number> = new Map();
  private readonly byOtherLabel: Map<string, number> = new Map();
  private readonly ids: string[] = [];
  private readonly names: (string | null)[] = [];
  private readonly free: number[] = [];
  private lastSeen: Float64Array = new Float64Array(256);
  private sweepAt: number = 4096;

  get size(): number {
    return this.ids.length;
  }

  intern(id: string, label: string | null, offset: number): number {
    let item = this.byId.get(id) ?? this.add(this.byId, id, id, label);
    if (this.names[item] !== label) {
      const key = JSON.stringify([id, label]);
      item = this.byOtherLabel.get(key) ?? this.add(this.byOtherLabel, key, id, label);
    }
    this.lastSeen[item] = offset;
    return item;
  }

  id(item: number): string {
    return this.ids[item];
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => this.names[item] ?? this.ids[item]);
  }

  /** Copies the names, so that a window outlives the numbers here, and merges the labels of one id. */
  excerpt(): Excerpt {
    const copy = new StringVocabulary();
    const { ids, names } = this;
    return {
      add: (item) => copy.intern(ids[item], names[item] === ids[item] ? null : names[item]),
      finish: () => copy,
    };
  }

  /** Frees the items last seen before `offset`, if enough have come since the last time to pay for it. */
  forgetBefore(offset: number): void {
    if (this.size - this.free.length < this.sweepAt) return;
    for (const index of [this.byId, this.byOtherLabel]) {
      for (const [key, item] of index) {
        if (this.lastSeen[item] >= offset) continue;
        index.delete(key);
        this.free.push(item);
      }
    }
    this.sweepAt = Math.max(4096, 2 * (this.size - this.free.length));
  }

  private add(index: Map<string, number>, key: string, id: string, label: string | null): number {
    const item = this.free.pop() ?? this.ids.length;
    this.ids[item] = id;
    this.names[item] = label;
    this.lastSeen = withRoom(this.lastSeen, item + 1);
    index.set(key, item);
    return item;
  }
}
