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
        this.places = withRoom(this.places, base + GROUP);
      }
      this.places[base + (pairs[i] & (GROUP - 1))] ||= this.textBytes + pairs[i + 1] + 1;
    }
    this.texts.push(Buffer.from(text.buffer, text.byteOffset, text.length));
    this.textStarts.push(this.textBytes);
    this.textBytes += text.length;
  }

  /** Writes the name's cell as it stands in the file, or nothing. */
  write(key: number, out: ByteWriter): ByteWriter {
    const group = this.groups.find(Math.floor(key / GROUP));
    const place = group < 0 ? -1 : (this.places[group * GROUP + (key & (GROUP - 1))] >>> 0) - 1;
    if (place < 0) return out;
    const block = lastAtMost(this.textStarts.length, (index) => this.textStarts[index] <= place);
    const text = this.texts[block];
    const start = place - this.textStarts[block];
    let end = start;
    while (text[end] !== LF) end++;
    return out.copy(text, start, end);
  }
}

/** The last index below `count` for which `holds` is true, or 0: a binary search. */
export function lastAtMost(count: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
