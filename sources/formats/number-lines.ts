import { withRoom } from "../../schemas/data/item-lists.js";
import type { Vocabulary } from "../../schemas/data/vocabulary.js";
import { ByteVocabulary } from "../batches/byte-vocabulary.js";
import type { RunBuilder } from "../batches/run-builder.js";
import { MAX_BASKET_ITEMS } from "../files/limits.js";
import type { LinesRead } from "../files/read-lines.js";

/** Numbers below this index a table directly. Its pages cost nothing until they are touched. */
const DIRECT_NUMBERS = 1 << 21;
/**
 * Scan in short calls. V8 then optimises `scan` early and as a whole, which is faster than optimising it in
 * mid-loop.
 */
const LINES_A_CALL = 64;

/**
 * The fast path for lines of plain numbers, as FIMI's files are: no hashing, no strings, and one small loop
 * that calls nothing, because on a file of a few megabytes the wait for the compiler is most of the time.
 * It is also the vocabulary, and gives way for good at the first item of another kind.
 */
export class NumberLines implements Vocabulary {
  private readonly runs: RunBuilder;
  /** Each number's item plus one. */
  private itemByNumber: Int32Array = new Int32Array(0);
  private numbers: Int32Array = new Int32Array(0);
  private count: number = 0;
  private general: ByteVocabulary | null = null;
  /** Where in the runs' items each basket of the current block ends. */
  private ends: Int32Array = new Int32Array(0);
  private baskets: number = 0;
  private lines: number = 0;

  constructor(runs: RunBuilder) {
    this.runs = runs;
  }

  get size(): number {
    return this.general?.size ?? this.count;
  }

  id(item: number): string {
    return this.general?.id(item) ?? String(this.numbers[item]);
  }

  async labels(items: ArrayLike<number>): Promise<string[]> {
    return Array.from(items, (item) => this.id(item));
  }

  /** The vocabulary for items of any kind, which takes over the numbers met so far. */
  anyItems(): ByteVocabulary {
    if (this.general === null) {
      this.general = new ByteVocabulary();
      for (let item = 0; item < this.count; item++) this.general.intern(String(this.numbers[item]));
    }
    return this.general;
  }

  /** Reads lines from the block's start for as long as they are plain numbers. The runs must have room. */
  read(block: Buffer): LinesRead {
    if (this.general !== null) return { end: 0, lines: 0 };
    this.itemByNumber = withRoom(this.itemByNumber, DIRECT_NUMBERS);
    this.numbers = withRoom(this.numbers, this.count + (block.length >> 1));
    this.ends = withRoom(this.ends, block.length >> 1);
    this.baskets = 0;
    this.lines = 0;
    let end = 0;
    for (let start = -1; end > start; ) {
      start = end;
      end = this.scan(block, start);
    }
    this.runs.endBaskets(this.ends.subarray(0, this.baskets));
    return { end, lines: this.lines };
  }

  private scan(bytes: Buffer, start: number): number {
    const { itemByNumber, numbers, ends, runs } = this;
    const { items } = runs;
    let { count, baskets } = this;
    let { used } = runs;
    let lineStart = start;
    let lineItems = used;
    let lines = 0;
    let number = -1;
    for (let at = start; at < bytes.length && lines < LINES_A_CALL; at++) {
      const byte = bytes[at];
      if (byte >= 48) {
        // `007` is not the item `7`, so a leading zero ends the fast path too.
        if (byte > 57 || number === 0) break;
        number = (number < 0 ? 0 : number * 10) + byte - 48;
        if (number >= DIRECT_NUMBERS) break;
        continue;
      }
      if (byte > 32 || byte < 9) break;
      if (number >= 0) {
        if (itemByNumber[number] === 0) {
          numbers[count] = number;
          itemByNumber[number] = ++count;
        }
        items[used++] = itemByNumber[number] - 1;
        number = -1;
      }
      if (byte !== 10) continue;
      if (used - lineItems > MAX_BASKET_ITEMS) break;
      if (used > lineItems) ends[baskets++] = used;
      lineItems = used;
      lineStart = at + 1;
      lines++;
    }
    runs.used = lineItems;
    this.count = count;
    this.baskets = baskets;
    this.lines += lines;
    return lineStart;
  }
}
