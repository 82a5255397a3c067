import type { Bytes } from "./words.js";

/** Names the dense integers that stand for items. An integer keeps its meaning while any window holds it. */
export interface Vocabulary {
  readonly size: number;
  id(item: number): string;
  /** Display names, or the id where none is known. Asynchronous because IMDb keeps them in another file. */
  labels(items: ArrayLike<number>): Promise<string[]>;
  /** The item with this id. Only a vocabulary that is asked about by another process needs it. */
  find?(id: string): number | undefined;
  /** For a vocabulary that a window cannot simply point into. With `isApart`, each label of an id keeps a number. */
  excerpt?(mostItems: number, isApart: boolean): Excerpt;
  /** As `forEachSpelling`, for a vocabulary that can do it with no strings. */
  spell?(items: Int32Array, visit: SpellingVisitor): Promise<void>;
}

/** Takes an item's id, and its label if it has one of its own, in UTF-8. Both are overwritten afterwards. */
export type SpellingVisitor = (id: Bytes, label: Bytes | null) => void;

/** Numbers the items of one window afresh, from 0, in the order in which they are added. */
export interface Excerpt {
  /** Called once for each item. Two items may get one number. */
  add(item: number): number;
  finish(): Vocabulary;
}

/** A vocabulary filled from strings. An item keeps the first label it is given. */
export class StringVocabulary implements Vocabulary {
  private readonly itemById: Map<string, number> = new Map();
  private readonly ids: string[] = [];
  private readonly names: (string | null)[] = [];

  get size(): number {
    return this.ids.length;
  }

  intern(id: string, label: string | null = null): number {
    let item = this.itemById.get(id);
    if (item === undefined) {
      item = this.ids.push(id) - 1;
      this.names.push(label);
      this.itemById.set(id, item);
    } else if (label !== null && this.names[item] === null) {
      this.names[item] = label;
    }
    return item;
  }

  find(id: string): number | undefined {
    return this.itemById.get(id);
  }

  id(item: number): string {
    return this.ids[item];
  }

  name(item: number): string | null {
    return this.names[item];
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => this.names[item] ?? this.ids[item]);
  }
}

const NAMES_AT_ONCE = 4096;

/** Visits each item's id, and its label if it has one of its own, with only a few on the heap at a time. */
export async function forEachName(
  vocabulary: Vocabulary,
  items: Int32Array,
  visit: (id: string, label: string | null, item: number) => void,
): Promise<void> {
  for (let from = 0; from < items.length; from += NAMES_AT_ONCE) {
    const some = items.subarray(from, from + NAMES_AT_ONCE);
    const labels = await vocabulary.labels(some);
    for (let at = 0; at < some.length; at++) {
      const id = vocabulary.id(some[at]);
      visit(id, labels[at] === id ? null : labels[at], some[at]);
    }
  }
}

/** The vocabulary in which item `i` stands for item `originals[i]` of `vocabulary`. */
export function subsetOf(vocabulary: Vocabulary, originals: ArrayLike<number>): Vocabulary {
  return {
    size: originals.length,
    id: (item) => vocabulary.id(originals[item]),
    labels: (items) => vocabulary.labels(Array.from(items, (item) => originals[item])),
  };
}
