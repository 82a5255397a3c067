import { ByteTable } from "../../schemas/data/byte-table.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import type { Excerpt, Vocabulary } from "../../schemas/data/vocabulary.js";
import type { Bytes } from "../../schemas/data/words.js";

export const NO_LABEL = -1;
const MOST_TEXTS = 65_536;

/**
 * Numbers the ids of a window's panes. Of an id's labels in the window it gives the one that was given up first, and
 * of those the first in order. That depends on the window's rows alone, however they came here.
 */
export class PaneVocabulary implements Vocabulary {
  firstPane: number = -Infinity;
  private readonly ids: ByteTable = new ByteTable();
  private readonly names: ByteTable = new ByteTable();
  /** An item's first label plus one, and the last pane that has it. */
  private labelOf: Int32Array = new Int32Array(0);
  private lastPaneOf: Float64Array = new Float64Array(0);
  /** The same for its other labels, which few items have. */
  private readonly rivals: Map<number, Map<number, number>> = new Map();
  /** The same frequent items are named window after window. */
  private readonly texts: Map<number, string> = new Map();

  get size(): number {
    return this.ids.size;
  }

  /** Of ids and labels, those that have left included. */
  get entries(): number {
    return this.ids.size + this.names.size;
  }

  addId({ bytes, length }: Bytes): number {
    const item = this.ids.intern(bytes, 0, length);
    this.labelOf = withRoom(this.labelOf, item + 1);
    this.lastPaneOf = withRoom(this.lastPaneOf, item + 1);
    return item;
  }

  addLabel(label: Bytes | null): number {
    return label === null ? NO_LABEL : this.names.intern(label.bytes, 0, label.length);
  }

  noteLabel(item: number, label: number, pane: number): void {
    const { labelOf, lastPaneOf, rivals } = this;
    if (labelOf[item] === 0) [labelOf[item], lastPaneOf[item]] = [label + 1, pane];
    else if (labelOf[item] === label + 1) lastPaneOf[item] = Math.max(lastPaneOf[item], pane);
    else {
      const others = rivals.get(item) ?? new Map<number, number>();
      rivals.set(item, others.set(label, Math.max(others.get(label) ?? pane, pane)));
    }
  }

  id(item: number): string {
    const id = this.texts.get(item) ?? this.ids.text(item);
    if (this.texts.size < MOST_TEXTS) this.texts.set(item, id);
    return id;
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => this.nameOf(item, this.labelNow(item)));
  }

  /** Settles the labels at once, as later panes may change them. */
  excerpt(mostItems: number): Excerpt {
    const [items, labels] = [new Int32Array(mostItems), new Int32Array(mostItems)];
    let size = 0;
    return {
      add: (item) => {
        [items[size], labels[size]] = [item, this.labelNow(item)];
        return size++;
      },
      finish: () => ({
        size,
        id: (item) => this.id(items[item]),
        labels: async (some) => Array.from(some, (item) => this.nameOf(items[item], labels[item])),
      }),
    };
  }

  private labelNow(item: number): number {
    const { firstPane, names } = this;
    let pane = this.lastPaneOf[item];
    let best = pane >= firstPane ? this.labelOf[item] - 1 : NO_LABEL;
    for (const [label, last] of this.rivals.get(item) ?? []) {
      if (last < firstPane) continue;
      if (best === NO_LABEL || last < pane || (last === pane && names.text(label) < names.text(best)))
        [best, pane] = [label, last];
    }
    return best;
  }

  private nameOf(item: number, label: number): string {
    return label === NO_LABEL ? this.id(item) : this.names.text(label);
  }
}
