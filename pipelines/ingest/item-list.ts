import { ByteList } from "../../schemas/data/byte-list.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import { writeItem } from "../../schemas/wire/item-bytes.js";

/** Items that only pass through: each gets a new number, and is kept as it will be sent. */
export class ItemList implements Vocabulary {
  readonly encoded: ByteList = new ByteList();
  private readonly names: (string | null)[] = [];
  private readonly scratch = { id: new ByteWriter(), label: new ByteWriter(), item: new ByteWriter() };

  get size(): number {
    return this.encoded.size;
  }

  add(id: string, label: string | null): number {
    const { scratch } = this;
    const { bytes, length } = writeItem(
      scratch.id.clear().text(id),
      label === null ? null : scratch.label.clear().text(label),
      scratch.item.clear(),
    );
    this.names.push(id, label);
    return this.encoded.append(bytes, 0, length);
  }

  clear(): void {
    this.encoded.size = this.names.length = 0;
  }

  id(item: number): string {
    return this.names[2 * item] as string;
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => this.names[2 * item + 1] ?? this.id(item));
  }
}
