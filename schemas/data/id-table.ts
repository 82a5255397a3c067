import { ByteTable } from "./byte-table.js";

/**
 * A table for baskets' ids, which often come in ascending order. While they do, one that is past the last is new,
 * and none is hashed: in a table of millions, each look would wait for memory.
 */
export class IdTable extends ByteTable {
  private isAscending: boolean = true;

  override find(bytes: Uint8Array, start: number, end: number): number {
    if (!this.isAscending) return super.find(bytes, start, end);
    const order = this.compareWithLast(bytes, start, end);
    if (order >= 0) return order === 0 ? this.size - 1 : -1;
    this.hashAll();
    return super.find(bytes, start, end);
  }

  override addMissed(bytes: Uint8Array, start: number, end: number): number {
    return this.isAscending ? super.append(bytes, start, end) : super.addMissed(bytes, start, end);
  }

  override append(bytes: Uint8Array, start: number, end: number): number {
    if (this.isAscending && this.compareWithLast(bytes, start, end) < 0) this.hashAll();
    return super.append(bytes, start, end);
  }

  private hashAll(): void {
    this.isAscending = false;
    for (let key = 0; key < this.size; key++)
      if (super.find(this.bytes, this.starts[key], this.starts[key + 1]) < 0) this.placeMissed(key);
  }

  /** By length and then by bytes, which is how numbers go. */
  private compareWithLast(other: Uint8Array, start: number, end: number): number {
    if (this.size === 0) return 1;
    const { bytes } = this;
    let own = this.starts[this.size - 1];
    let order = end - start - (this.starts[this.size] - own);
    for (let at = start; order === 0 && at < end; at++) order = other[at] - bytes[own++];
    return order;
  }
}
