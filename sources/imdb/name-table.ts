import type { ByteWriter } from "../../schemas/data/byte-writer.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { IdIndex } from "./id-index.js";
import type { Scanned } from "./scanners.js";

/** Neighbouring ids share one entry of the index, so a sorted file fills it almost without cache misses. */
const GROUP = 32;
const LF = 10;

/** Every name of name.basics as bytes, in about 20 bytes each; a name becomes a string only when asked for. */
export class NameTable {
  private readonly groups: IdIndex = new IdIndex();
  /** For each id of each group, where its name starts among all the text, plus one; 0 where it has none. */
  private places: Int32Array = new Int32Array(0);
  private readonly texts: Buffer[] = [];
  private readonly textStarts: number[] = [];
  private textBytes: number = 0;

  add({ pairs, text }: Scanned): void {
    if (pairs.length === 0) return;
    let group = -1;
    let base = 0;
    for (let i = 0; i < pairs.length; i += 2) {
      if (Math.floor(pairs[i] / GROUP) !== group) {
        group = Math.floor(pairs[i] / GROUP);
        base = this.groups.intern(group) * GROUP;
        if (base === this.places.length) this.places = withRoom(this.places, base + GROUP);
      }
      this.places[base + (pairs[i] & (GROUP - 1))] ||= this.textBytes + pairs[i + 1] + 1;
    }
    this.texts.push(Buffer.from(text.buffer, text.byteOffset, text.length));
    this.textStarts.push(this.textBytes);
    this.textBytes += text.length;
  }

  /** Where each key's name is, or -1. In a loop of their own, the look-ups wait for memory together. */
  placesOf(keys: Float64Array): Float64Array {
    const { groups, places } = this;
    const slots = keys.map((key) => groups.find(Math.floor(key / GROUP)) * GROUP + (key & (GROUP - 1)));
    return slots.map((slot) => (slot < 0 ? -1 : (places[slot] >>> 0) - 1));
  }

  /** Writes the name's cell as it stands in the file, or nothing. */
  write(place: number, out: ByteWriter): ByteWriter {
    if (place < 0) return out;
    const { textStarts } = this;
    let block = 0;
    for (let step = 1 << (31 - Math.clz32(textStarts.length)); step > 0; step >>= 1)
      if (block + step < textStarts.length && textStarts[block + step] <= place) block += step;
    const text = this.texts[block];
    const start = place - this.textStarts[block];
    let end = start;
    while (text[end] !== LF) end++;
    return out.copy(text, start, end);
  }
}
