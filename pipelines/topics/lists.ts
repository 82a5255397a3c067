// The payload of an exchange, as schemas/avro/lists.avsc has it. avsc would put every id and number of a window on
// the heap at once, so it is written and read here, straight from and into flat arrays.
import type { NamedLists } from "../../operators/protocol.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import { type ItemLists, listCount } from "../../schemas/data/item-lists.js";
import { PackedVocabulary } from "../../schemas/data/packed-vocabulary.js";
import { forEachSpelling } from "../../schemas/data/spelling.js";

type Lists = NamedLists<ItemLists & { readonly counts?: Float64Array }>;

/** Only the items that occur are named, and the lists point into those. */
class ListsWriter extends ByteWriter {
  readonly used: Int32Array;
  private readonly indexOf: Int32Array;
  private readonly lists: Lists["lists"];

  constructor({ lists, vocabulary }: Lists) {
    super();
    const indexOf = new Int32Array(vocabulary.size).fill(-1);
    const used = new Int32Array(vocabulary.size);
    let count = 0;
    for (let at = 0; at < lists.starts[listCount(lists)]; at++) {
      const item = lists.items[at];
      if (indexOf[item] >= 0) continue;
      indexOf[item] = count;
      used[count++] = item;
    }
    [this.lists, this.indexOf, this.used] = [lists, indexOf, used.subarray(0, count)];
  }

  /** Ends the labels, and writes all that follows them. */
  finish(): Buffer {
    const { starts, items, counts = [] } = this.lists;
    this.varint(0);
    this.array(starts.length - 1, (list) => this.varint(starts[list + 1] - starts[list]));
    this.array(starts[starts.length - 1], (at) => this.varint(this.indexOf[items[at]]));
    this.array(counts.length, (list) => this.varint(counts[list]));
    return this.bytes.subarray(0, this.length);
  }

  array(length: number, write: (index: number) => void): void {
    if (length > 0) this.varint(length);
    for (let index = 0; index < length; index++) write(index);
    this.varint(0);
  }
}

export function encodeLists(lists: Lists): Buffer {
  const out = new ListsWriter(lists);
  out.array(out.used.length, (index) => out.string(lists.vocabulary.id(out.used[index])));
  return out.finish();
}

export async function encodeLabelledLists(lists: Lists): Promise<Buffer> {
  const [out, labels] = [new ListsWriter(lists), new ByteWriter()];
  if (out.used.length > 0) for (const array of [out, labels]) array.varint(out.used.length);
  await forEachSpelling(lists.vocabulary, out.used, (id, label) => {
    out.varint(id.length).copy(id.bytes, 0, id.length);
    if (label === null) labels.varint(0);
    else labels.varint(1).varint(label.length).copy(label.bytes, 0, label.length);
  });
  return out.varint(0).copy(labels.bytes, 0, labels.length).finish();
}

class ListsReader {
  at: number = 0;

  constructor(private readonly bytes: Buffer) {}

  varint(): number {
    let doubled = 0;
    for (let scale = 1; this.at < this.bytes.length; scale *= 0x80) {
      const byte = this.bytes[this.at++];
      doubled += (byte & 0x7f) * scale;
      if (byte < 0x80) return doubled / 2;
    }
    throw malformed();
  }

  /** Of a string or an array, which cannot be longer than what is left. */
  length(): number {
    const length = this.varint();
    if (!Number.isInteger(length) || length > this.bytes.length - this.at) throw malformed();
    return length;
  }

  /** Passes over a string, and returns where it began. */
  string(): number {
    const length = this.length();
    this.at += length;
    return this.at - length;
  }

  /** Every release writes an array as one block. */
  entries(length: number, read: (index: number) => void): void {
    for (let index = 0; index < length; index++) read(index);
    if (length > 0 && this.varint() !== 0) throw malformed();
  }

  numbers<T extends Int32Array | Float64Array>(Numbers: new (length: number) => T): T {
    const numbers = new Numbers(this.length());
    this.entries(numbers.length, (index) => {
      numbers[index] = this.varint();
    });
    return numbers;
  }
}

function malformed(): Error {
  return new Error("a message between the stages holds malformed lists");
}

/** Panes name an id once for each of its labels. */
export function decodeLists(payload: Buffer, arePanes: boolean = false): NamedLists {
  const from = new ListsReader(payload);
  const vocabulary = new PackedVocabulary();
  from.entries(from.length(), (item) => {
    if (vocabulary.ids[arePanes ? "append" : "intern"](payload, from.string(), from.at) !== item)
      throw malformed();
  });
  from.entries(from.length(), (item) => {
    if (from.varint() === 1) vocabulary.labelBytes(item, payload, from.string(), from.at);
  });
  const starts = new Int32Array(from.length() + 1);
  from.entries(starts.length - 1, (list) => {
    starts[list + 1] = starts[list] + from.varint();
  });
  const lists = { starts, items: from.numbers(Int32Array), counts: from.numbers(Float64Array) };
  if (from.at < payload.length) throw malformed();
  return { lists, vocabulary };
}
