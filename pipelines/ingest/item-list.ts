import { ByteList } from "../../schemas/data/byte-list.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import { type ItemBytes, idIn, itemAt, labelIn } from "../../schemas/wire/item-bytes.js";

/** Items that only pass through: each gets a new number, and is kept as it will be sent. */
export class ItemList implements Vocabulary {
  readonly encoded: ByteList = new ByteList();
  private readonly scratch: ByteWriter = new ByteWriter();

  get size(): number {
    return this.encoded.size;
  }

  add(id: string, label: string | null): number {
    const { scratch } = this;
    scratch.clear().string(id);
    const { bytes, length } = label === null ? scratch.varint(0) : scratch.varint(1).string(label);
    return this.encoded.append(bytes, 0, length);
  }

  id(item: number): string {
    return idIn(this.bytesOf(item));
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => labelIn(this.bytesOf(item)) ?? this.id(item));
  }

  private bytesOf(item: number): Omit<ItemBytes, "words"> {
    const { bytes, starts } = this.encoded;
    return itemAt(bytes as Buffer, starts[item], starts[item + 1]);
  }
}
