import { withRoom } from "../../schemas/item-lists.js";
import { ByteTable } from "../batches/byte-table.js";
import { ByteVocabulary, canonical } from "../batches/byte-vocabulary.js";
import type { RunBuilder } from "../batches/run-builder.js";
import { itemTooLong, MAX_ITEM_BYTES } from "../files/limits.js";
import { splitWords } from "./split-words.js";

const SPACE = 32;
/** The cache starts afresh past this many tokens, so that one-off handles cannot fill the memory. */
const MOST_CACHED = 1 << 20;
/** Scripts written without spaces make long tokens of many words. */
const MAX_TOKEN_BYTES = 16 * MAX_ITEM_BYTES;
const ONE_PLAIN_WORD = /^[#@("]*([A-Za-z]+)[.,:;!?)"]*$/;

/**
 * Turns text into items. The text is cut at spaces as bytes, and each distinct token goes through the
 * regular expressions once: most of a corpus is the same few thousand tokens again.
 */
export class Tokeniser {
  readonly vocabulary: ByteVocabulary = new ByteVocabulary();
  private readonly language: string;
  private readonly stopWords: ReadonlySet<string>;
  private tokens: ByteTable = new ByteTable();
  /** Token `t` stands for `words[offsets[t] .. offsets[t + 1])`. */
  private offsets: Int32Array = new Int32Array(1024);
  private words: Int32Array = new Int32Array(1024);

  constructor(language: string, stopWords: ReadonlySet<string>) {
    this.language = language;
    this.stopWords = stopWords;
  }

  push(bytes: Buffer, start: number, end: number, runs: RunBuilder): void {
    for (let at = start; at < end; at++) {
      if (bytes[at] <= SPACE) continue;
      const first = at;
      while (at < end && bytes[at] > SPACE) at++;
      if (at - first > 8 && isAsciiLink(bytes, first, at)) continue;
      let token = this.tokens.find(bytes, first, at);
      if (token < 0) token = this.learn(bytes, first, at);
      for (let word = this.offsets[token]; word < this.offsets[token + 1]; word++)
        runs.push(this.words[word]);
    }
  }

  private learn(bytes: Buffer, start: number, end: number): number {
    if (end - start > MAX_TOKEN_BYTES) throw itemTooLong();
    if (this.tokens.size === MOST_CACHED) {
      this.tokens = new ByteTable();
      this.tokens.find(bytes, start, end);
    }
    const text = bytes.toString("utf8", start, end);
    const plain = ONE_PLAIN_WORD.exec(text);
    const words = plain === null ? splitWords(text, this.language).map(canonical) : [plain[1].toLowerCase()];
    let used = this.offsets[this.tokens.size];
    this.words = withRoom(this.words, used + words.length);
    for (const word of words)
      if (!this.stopWords.has(word)) this.words[used++] = this.vocabulary.intern(word);
    const token = this.tokens.addMissed(bytes, start, end);
    this.offsets = withRoom(this.offsets, token + 2);
    this.offsets[token + 1] = used;
    return token;
  }
}

const HTTPS = Buffer.from("https://");

/** Nearly every link is distinct, so they are kept out of the cache. Other bytes might hide a space. */
function isAsciiLink(bytes: Buffer, start: number, end: number): boolean {
  for (let i = 0; i < HTTPS.length; i++) if (bytes[start + i] !== HTTPS[i]) return false;
  for (let at = start + HTTPS.length; at < end; at++) if (bytes[at] >= 128) return false;
  return true;
}
