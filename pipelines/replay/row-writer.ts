import type { Codec } from "../../infra/registry/codec.js";
import { ByteList } from "../../schemas/data/byte-list.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { FORMAT_VERSION, type RowRecord } from "../../schemas/wire/records.js";

/** A row ends with the end of its items and a null `job`, which are a zero each. */
const TAIL_BYTES = 2;
const SLAB_BYTES = 1 << 18;

/** Puts rows together from parts that are each encoded once: a basket's opening fields, and its items. */
export class RowWriter {
  private readonly items: ByteList = new ByteList();
  private readonly scratch: ByteWriter = new ByteWriter();
  private slab: Buffer = Buffer.alloc(0);
  private used: number = 0;
  /** The basket's row with no items. */
  private empty: Buffer = this.slab;

  constructor(private readonly codec: Codec<RowRecord>) {}

  /** Returns the number by which `row` knows the item. */
  addItem(id: string, label: string | null): number {
    const out = this.scratch
      .clear()
      .string(id)
      .varint(label === null ? 0 : 1);
    if (label !== null) out.string(label);
    return this.items.append(out.bytes, 0, out.length);
  }

  beginBasket(basket: string, time: number | null): void {
    this.empty = this.codec.encode({
      version: FORMAT_VERSION,
      kind: "ROW",
      basket,
      time,
      items: [],
      job: null,
    });
  }

  /** A row of the basket, with the items `numbers[from .. to)`. It shares memory with its neighbours. */
  row(numbers: Int32Array, from: number, to: number): Buffer {
    const { empty } = this;
    if (from === to) return empty;
    const { bytes, starts } = this.items;
    const count = this.scratch.clear().varint(to - from);
    let size = empty.length + count.length;
    for (let n = from; n < to; n++) size += starts[numbers[n] + 1] - starts[numbers[n]];
    if (this.used + size > this.slab.length)
      [this.slab, this.used] = [Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, size)), 0];
    const { slab, used: start } = this;
    let at = copy(empty, 0, empty.length - TAIL_BYTES, slab, start);
    at = copy(count.bytes, 0, count.length, slab, at);
    for (let n = from; n < to; n++) at = copy(bytes, starts[numbers[n]], starts[numbers[n] + 1], slab, at);
    this.used = copy(empty, empty.length - TAIL_BYTES, empty.length, slab, at);
    return slab.subarray(start, this.used);
  }
}

/** The parts are short, so a loop is quicker than a call into the engine. */
function copy(from: Buffer, start: number, end: number, to: Buffer, place: number): number {
  let at = place;
  for (let n = start; n < end; n++) to[at++] = from[n];
  return at;
}
