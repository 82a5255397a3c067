import { withRoom } from "../data/item-lists.js";

const WORD = 8;

/**
 * Texts that are copied again and again, eight bytes at a time. Each is padded to whole words, so a copy may write
 * past its end. The words pass as doubles, and none is a NaN, whose bits could change: those have a byte that
 * `safeText` never leaves in UTF-8.
 */
export class Phrases {
  /** Lowering it forgets the last ones. */
  length: number = 0;
  /** In bytes, of those that were added as text. */
  longest: number = 0;
  private words: Float64Array = new Float64Array(4);
  private view: DataView = new DataView(this.words.buffer);
  /** Pairs of the word at which a phrase starts and its bytes, and then the word after the last. */
  private spans: Int32Array = new Int32Array(8);

  /** Returns its number. */
  add(text: string): number {
    const bytes = Buffer.from(this.reserve(3 * text.length).buffer).write(
      text,
      WORD * this.spans[2 * this.length],
    );
    this.longest = Math.max(this.longest, bytes);
    return this.close(bytes);
  }

  /** Adds the first `count` of these, one after the other, as one. */
  join(phrases: Int32Array, count: number): number {
    const start = WORD * this.spans[2 * this.length];
    return this.close(
      this.writeEach(phrases, count, this.reserve(this.bytesOf(phrases, count)), start) - start,
    );
  }

  bytesOf(phrases: Int32Array, count: number): number {
    let bytes = 0;
    for (let index = 0; index < count; index++) bytes += this.spans[2 * phrases[index] + 1];
    return bytes;
  }

  /** Returns the place after it. */
  write(phrase: number, out: DataView, place: number): number {
    const { words, spans } = this;
    const end = place + spans[2 * phrase + 1];
    for (let at = place, word = spans[2 * phrase]; at < end; at += WORD)
      out.setFloat64(at, words[word++], true);
    return end;
  }

  writeEach(phrases: Int32Array, count: number, out: DataView, start: number): number {
    const { words, spans } = this;
    let place = start;
    for (let index = 0; index < count; index++) {
      const phrase = phrases[index];
      const bytes = spans[2 * phrase + 1];
      if (bytes > WORD) this.write(phrase, out, place);
      else out.setFloat64(place, words[spans[2 * phrase]], true);
      place += bytes;
    }
    return place;
  }

  private reserve(bytes: number): DataView {
    const words = withRoom(this.words, this.spans[2 * this.length] + Math.ceil(bytes / WORD) + 1);
    if (words !== this.words) [this.words, this.view] = [words, new DataView(words.buffer)];
    return this.view;
  }

  private close(bytes: number): number {
    this.spans = withRoom(this.spans, 2 * this.length + 3);
    this.spans[2 * this.length + 1] = bytes;
    this.spans[2 * this.length + 2] = this.spans[2 * this.length] + Math.ceil(bytes / WORD);
    return this.length++;
  }
}
