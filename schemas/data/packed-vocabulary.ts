import { ByteList, type PlainBytes } from "./byte-list.js";
import { ByteTable } from "./byte-table.js";
import { ByteWriter } from "./byte-writer.js";
import { withRoom } from "./item-lists.js";
import type { SpellingVisitor, Vocabulary } from "./vocabulary.js";

const [scratch, labelScratch] = [new ByteWriter(), new ByteWriter()];

/** A vocabulary as plain data, for another thread. */
export interface PlainVocabulary {
  readonly ids: PlainBytes;
  readonly names: PlainBytes;
  readonly nameOf: Int32Array;
}

/** Ids and labels kept as bytes, off the heap. An item keeps the first label that it is given. */
export class PackedVocabulary implements Vocabulary {
  private readonly names: ByteList = new ByteList();
  /** The number of an item's name, plus one. */
  private nameOf: Int32Array = new Int32Array(0);

  constructor(readonly ids: ByteTable = new ByteTable()) {}

  get size(): number {
    return this.ids.size;
  }

  add(id: string): number {
    const { bytes, length } = scratch.clear().text(id);
    return this.ids.intern(bytes, 0, length);
  }

  find(id: string): number | undefined {
    const { bytes, length } = scratch.clear().text(id);
    const item = this.ids.find(bytes, 0, length);
    return item < 0 ? undefined : item;
  }

  hasLabel(item: number): boolean {
    return item < this.nameOf.length && this.nameOf[item] > 0;
  }

  label(item: number, text: string): void {
    const { bytes, length } = scratch.clear().text(text);
    this.labelBytes(item, bytes, 0, length);
  }

  labelBytes(item: number, bytes: Uint8Array, start: number, end: number): void {
    if (this.hasLabel(item)) return;
    this.nameOf = withRoom(this.nameOf, item + 1);
    this.nameOf[item] = this.names.append(bytes, start, end) + 1;
  }

  /** It is of no use afterwards. */
  toPlain(): PlainVocabulary {
    return { ids: this.ids.take(), names: this.names.take(), nameOf: this.nameOf };
  }

  /** Adds the items of another, and gives the number that each has here. */
  addAll({ ids, names, nameOf }: PlainVocabulary): Int32Array {
    const numbers = new Int32Array(ids.size);
    for (let item = 0; item < ids.size; item++) {
      numbers[item] = this.ids.intern(ids.bytes, ids.starts[item], ids.starts[item + 1]);
      const name = item < nameOf.length ? nameOf[item] : 0;
      if (name > 0) this.labelBytes(numbers[item], names.bytes, names.starts[name - 1], names.starts[name]);
    }
    return numbers;
  }

  id(item: number): string {
    return this.ids.text(item);
  }

  async spell(items: Int32Array, visit: SpellingVisitor): Promise<void> {
    const copyOf = ({ bytes, starts }: ByteList, run: number, to: ByteWriter): ByteWriter =>
      to.clear().copy(bytes, starts[run], starts[run + 1]);
    for (const item of items)
      visit(
        copyOf(this.ids, item, scratch),
        this.hasLabel(item) ? copyOf(this.names, this.nameOf[item] - 1, labelScratch) : null,
      );
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) =>
      this.hasLabel(item) ? this.names.text(this.nameOf[item] - 1) : this.id(item),
    );
  }
}
