import { ByteTable } from "../../schemas/data/byte-table.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import { ByteVocabulary, canonical, NO_ITEM } from "../batches/byte-vocabulary.js";
import type { RunBuilder } from "../batches/run-builder.js";
import { itemTooLong, MAX_ITEM_BYTES } from "../files/limits.js";
import { PackedWords, UNSEEN } from "./packed-words.js";
import { splitWords } from "./split-words.js";

const SPACE = 32;
const HTTPS = Buffer.from("https://");
/** The cache starts afresh past this many tokens, so that one-off handles cannot fill the memory. */
const MOST_CACHED = 1 << 20;
/** Scripts written without spaces make long tokens of many words. */
const MAX_TOKEN_BYTES = 16 * MAX_ITEM_BYTES;
const MOST_PACKED_LETTERS = 18;
/** The ASCII marks that can stand before or after a word without changing it. */
const IS_PUNCTUATION = new Uint8Array(256);
for (const mark of Buffer.from('#@"().,:;!?*-')) IS_PUNCTUATION[mark] = 1;

/**
 * Turns text into items, with the result of `splitWords` but seldom its regular expressions. A token that is
 * one ASCII word is looked up by its packed letters; any other is split once and then found by its bytes.
 */
export class Tokeniser {
  readonly vocabulary: ByteVocabulary = new ByteVocabulary();
  private readonly language: string;
  private readonly stopWords: ReadonlySet<string>;
  private readonly plainWords: PackedWords = new PackedWords();
  private tokens: ByteTable = new ByteTable();
  /** Token `t` stands for `words[starts[t] .. starts[t + 1])`. */
  private starts: Int32Array = new Int32Array(1024);
  private words: Int32Array = new Int32Array(1024);

  constructor(language: string, stopWords: ReadonlySet<string>) {
    this.language = language;
    this.stopWords = stopWords;
  }

  push(bytes: Buffer, start: number, end: number, runs: RunBuilder): void {
    for (let at = start; at < end; at++) {
      if (bytes[at] <= SPACE) continue;
      const first = at;
      while (at < end && IS_PUNCTUATION[bytes[at]] === 1) at++;
      const wordStart = at;
      let low = 0;
      let middle = 0;
      let high = 0;
      // Setting bit 5 folds the case, and the low five bits then number the letters from 1.
      for (; at < end && ((bytes[at] | 32) - 97) >>> 0 < 26; at++) {
        high = ((high << 5) | (middle >>> 25)) & 0x3fffffff;
        middle = ((middle << 5) | (low >>> 25)) & 0x3fffffff;
        low = ((low << 5) | (bytes[at] & 31)) & 0x3fffffff;
      }
      const wordEnd = at;
      while (at < end && IS_PUNCTUATION[bytes[at]] === 1) at++;
      if (low !== 0 && wordEnd - wordStart <= MOST_PACKED_LETTERS && (at === end || bytes[at] <= SPACE)) {
        let item = this.plainWords.find(low, middle, high);
        if (item === UNSEEN) {
          item = this.itemOf(bytes.toString("latin1", wordStart, wordEnd).toLowerCase());
          this.plainWords.add(low, middle, high, item);
        }
        if (item !== NO_ITEM) runs.push(item);
      } else {
        while (at < end && bytes[at] > SPACE) at++;
        this.pushToken(bytes, first, at, runs);
      }
    }
  }

  private itemOf(word: string): number {
    return this.stopWords.has(word) ? NO_ITEM : this.vocabulary.intern(word);
  }

  private pushToken(bytes: Buffer, start: number, end: number, runs: RunBuilder): void {
    if (end - start > HTTPS.length && isAsciiLink(bytes, start, end)) return;
    let token = this.tokens.find(bytes, start, end);
    if (token < 0) token = this.learn(bytes, start, end);
    for (let word = this.starts[token]; word < this.starts[token + 1]; word++) runs.push(this.words[word]);
  }

  private learn(bytes: Buffer, start: number, end: number): number {
    if (end - start > MAX_TOKEN_BYTES) throw itemTooLong();
    if (this.tokens.size === MOST_CACHED) {
      this.tokens = new ByteTable();
      this.tokens.find(bytes, start, end);
    }
    const words = splitWords(bytes.toString("utf8", start, end), this.language);
    const items = words.map((word) => this.itemOf(canonical(word))).filter((item) => item !== NO_ITEM);
    const used = this.starts[this.tokens.size] + items.length;
    this.words = withRoom(this.words, used);
    this.words.set(items, used - items.length);
    const token = this.tokens.addMissed(bytes, start, end);
    this.starts = withRoom(this.starts, token + 2);
    this.starts[token + 1] = used;
    return token;
  }
}

/** Nearly every link is distinct, so they are kept out of the cache. Other bytes might hide a space. */
function isAsciiLink(bytes: Buffer, start: number, end: number): boolean {
  for (let i = 0; i < HTTPS.length; i++) if (bytes[start + i] !== HTTPS[i]) return false;
  for (let at = start + HTTPS.length; at < end; at++) if (bytes[at] >= 128) return false;
  return true;
}
