import type { DecodedArray } from "hyparquet";
import { NOT_WHOLE } from "../batches/basket-ids.js";
import { type ByteVocabulary, NO_ITEM } from "../batches/byte-vocabulary.js";
import { textOf } from "../fields/field-text.js";
import type { Path } from "../fields/paths.js";
import { textOfBytes } from "./exact-values.js";

const BLOCK = 1024;

/** The values of one page. Those of the commonest types go to a vocabulary with no string made. */
export interface Stock {
  readonly length: number;
  valueAt(index: number): unknown;
  /** Where the values are stored as integers: this one, or NOT_WHOLE. */
  wholeAt?(index: number): number;
  /** The value's number in the vocabulary, or NO_ITEM. */
  intern(index: number, vocabulary: ByteVocabulary, path: Path): number;
}

export class AnyValues implements Stock {
  readonly length: number;
  private readonly blocks: DecodedArray[] = [];

  /** Values are converted from how they are stored a block at a time, as they are asked for. */
  constructor(
    private readonly stored: DecodedArray,
    private readonly convert: (some: DecodedArray) => DecodedArray = (some) => some,
  ) {
    this.length = stored.length;
  }

  valueAt(index: number): unknown {
    const block = Math.floor(index / BLOCK);
    this.blocks[block] ??= this.convert(this.stored.slice(block * BLOCK, (block + 1) * BLOCK));
    return this.blocks[block][index % BLOCK];
  }

  intern(index: number, vocabulary: ByteVocabulary, path: Path): number {
    const id = textOf(this.valueAt(index), path);
    return id === "" ? NO_ITEM : vocabulary.add(id);
  }
}

export class Integers extends AnyValues {
  private readonly words: Int32Array;
  private readonly wordsEach: number;

  constructor(values: Int32Array | BigInt64Array) {
    super(values);
    this.wordsEach = values.BYTES_PER_ELEMENT / 4;
    this.words = new Int32Array(values.buffer, values.byteOffset, values.length * this.wordsEach);
  }

  wholeAt(index: number): number {
    const low = this.words[index * this.wordsEach];
    return low < 0 || (this.wordsEach === 2 && this.words[2 * index + 1] !== 0) ? NOT_WHOLE : low;
  }

  override intern(index: number, vocabulary: ByteVocabulary, path: Path): number {
    const whole = this.wholeAt(index);
    return whole === NOT_WHOLE ? super.intern(index, vocabulary, path) : vocabulary.internWhole(whole);
  }
}

/** A page of texts as Parquet stores them plainly: each after its length, in four bytes. */
export class Texts implements Stock {
  private readonly bytes: Buffer;
  /** Where each length is. */
  private readonly places: Int32Array;
  private texts: string[] | null = null;

  constructor(
    page: Uint8Array,
    readonly length: number,
  ) {
    if (4 * length > page.length) throw new Error("a page is too short for its values");
    this.bytes = Buffer.from(page.buffer, page.byteOffset, page.length);
    this.places = new Int32Array(length + 1);
    const words = new DataView(page.buffer, page.byteOffset, page.length);
    for (let index = 0, at = 0; index < length; ) {
      at += 4 + words.getUint32(at, true);
      if (at > page.length) throw new Error("a page is too short for its values");
      this.places[++index] = at;
    }
  }

  valueAt(index: number): string {
    this.texts ??= new Array(this.length);
    this.texts[index] ??= textOfBytes(this.bytes, this.places[index] + 4, this.places[index + 1]);
    return this.texts[index];
  }

  /** Whether it is the same as the one before. */
  repeats(index: number): boolean {
    const { bytes, places } = this;
    const length = places[index + 1] - places[index];
    if (index === 0 || length !== places[index] - places[index - 1]) return false;
    // Ids mostly differ at their ends.
    for (let at = places[index + 1] - 1; at >= places[index] + 4; at--)
      if (bytes[at] !== bytes[at - length]) return false;
    return true;
  }

  intern(index: number, vocabulary: ByteVocabulary): number {
    const { bytes } = this;
    const start = this.places[index] + 4;
    const end = this.places[index + 1];
    const known = vocabulary.ids.find(bytes, start, end);
    if (known >= 0) return known;
    // What is outside printable ASCII sets the sign, or the top bit of its byte.
    let odd = 0;
    for (let at = start; at < end; at++) odd |= bytes[at] | (bytes[at] - 32);
    return odd >>> 7 === 0
      ? vocabulary.internBytes(bytes, start, end)
      : vocabulary.intern(this.valueAt(index));
  }
}
