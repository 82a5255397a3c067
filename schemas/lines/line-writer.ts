import type { ItemsetSink } from "../data/item-lists.js";
import type { LineShape } from "./itemset-lines.js";
import { ListBytes } from "./list-bytes.js";
import { Phrases } from "./phrases.js";

/** Stays in the processor's cache until it has been written. */
const CHUNK_BYTES = 1 << 17;
/** More than the words and numbers of an ending take. */
const LONGEST_ENDING = 256;
const MOST_ENDINGS = 1 << 16;
/** A family's table of second halves stays small, and its first halves can be counted in a word. */
const [MOST_TAIL_OPTIONAL, MOST_OPTIONAL] = [8, 30];

/** Writes the lines of itemsets as bytes, with no object or string for any. It gives `send` whole lines only. */
export class LineWriter implements ItemsetSink {
  private readonly ids: ListBytes;
  private readonly labels: ListBytes | null;
  private readonly lists: readonly ListBytes[];
  private readonly pair: Int32Array = new Int32Array(2);
  /** The opening, and what comes before the labels. */
  private readonly joints: Phrases = new Phrases();
  private endings: Phrases = new Phrases();
  /** By a hash of count and size, three numbers: those two, and their ending. */
  private readonly known: Int32Array = new Int32Array(3 * MOST_ENDINGS);
  private out: DataView = new DataView(new ArrayBuffer(2 * CHUNK_BYTES));
  private used: number = 0;
  private readonly mostFixedBytes: number;
  private readonly mostItemBytes: number;

  constructor(
    private readonly shape: LineShape,
    names: Readonly<Record<"ids" | "labels", readonly string[]>>,
    private readonly send: (bytes: Uint8Array) => void,
  ) {
    this.ids = new ListBytes(names.ids, shape);
    this.labels = shape.beforeLabels === null ? null : new ListBytes(names.labels, shape);
    this.lists = this.labels === null ? [this.ids] : [this.ids, this.labels];
    for (const joint of [shape.opening, shape.beforeLabels ?? ""]) this.joints.add(joint);
    this.mostFixedBytes = 2 * this.joints.longest + LONGEST_ENDING;
    this.mostItemBytes = this.ids.names.longest + (this.labels?.names.longest ?? 0);
  }

  take(items: Int32Array, size: number, count: number): void {
    if (this.mayBeLong(size)) this.makeRoom(items, size);
    this.writeLine(items, size, this.endingOf(size, count));
  }

  /** Each itemset is one of a few first halves with one of a few second ones. A half is spelled once, as if it were a name. */
  takeFamily(fixed: Int32Array, optional: Int32Array, count: number): boolean {
    const { lists } = this;
    if (
      optional.length > MOST_OPTIONAL ||
      this.mayBeLong(fixed.length + optional.length) ||
      lists.some(({ needs }) => needs !== null)
    )
      return false;
    const inHead = optional.length - Math.min(optional.length >> 1, MOST_TAIL_OPTIONAL);
    const fixedInHead = fixed.findLastIndex((item) => item < optional[inHead]) + 1;
    const [head, tail] = [
      new Half(fixed.subarray(0, fixedInHead), optional.subarray(0, inHead)),
      new Half(fixed.subarray(fixedInHead), optional.subarray(inHead)),
    ];
    const firstTail = this.ids.names.length;
    const tailSizes: number[] = [];
    for (let choice = 0; choice < tail.choices; choice++) tailSizes.push(tail.spell(choice, lists));
    const { pair } = this;
    pair[0] = this.ids.names.length;
    for (let choice = 0; choice < head.choices; choice++) {
      const headSize = head.spell(choice, lists);
      for (let index = 0; index < tailSizes.length; index++) {
        pair[1] = firstTail + index;
        this.writeLine(pair, 2, this.endingOf(headSize + tailSizes[index], count));
      }
      for (const { names } of lists) names.length--;
    }
    for (const { names } of lists) names.length = firstTail;
    return true;
  }

  flush(): void {
    if (this.used > 0) this.send(new Uint8Array(this.out.buffer, 0, this.used));
    this.used = 0;
  }

  private writeLine(names: Int32Array, length: number, ending: number): void {
    const { out, labels } = this;
    let at = this.ids.write(names, length, out, this.joints.write(0, out, this.used));
    if (labels !== null) at = labels.write(names, length, out, this.joints.write(1, out, at));
    this.used = this.endings.write(ending, out, at);
    if (this.used >= CHUNK_BYTES) this.flush();
  }

  private mayBeLong(size: number): boolean {
    return this.mostFixedBytes + size * this.mostItemBytes > CHUNK_BYTES;
  }

  private endingOf(size: number, count: number): number {
    const { known } = this;
    // Only the ending of CSV tells the size.
    const told = this.shape.isCsv ? size : 0;
    const slot = 3 * ((count + 4099 * told) & (MOST_ENDINGS - 1));
    if (known[slot] === count && known[slot + 1] === told) return known[slot + 2];
    if (this.endings.length === MOST_ENDINGS) {
      this.endings = new Phrases();
      known.fill(0);
    }
    known.set([count, told, this.endings.add(`${this.shape.ending(size, count)}\n`)], slot);
    return known[slot + 2];
  }

  private makeRoom(items: Int32Array, size: number): void {
    const needed = this.lists.reduce(
      (bytes, { names }) => bytes + names.bytesOf(items, size),
      this.mostFixedBytes,
    );
    if (this.used + needed <= this.out.byteLength) return;
    this.flush();
    if (needed > this.out.byteLength) this.out = new DataView(new ArrayBuffer(2 * needed));
  }
}

/** The items of a family below some item, or from it on. Both lists ascend. */
class Half {
  readonly choices: number;
  private readonly items: Int32Array;

  constructor(
    private readonly fixed: Int32Array,
    private readonly optional: Int32Array,
  ) {
    this.choices = 2 ** optional.length;
    this.items = new Int32Array(fixed.length + optional.length);
  }

  /** Adds to each list a name for the fixed items with the optional ones that are the bits of `choice`. Returns how many those are. */
  spell(choice: number, lists: readonly ListBytes[]): number {
    const { fixed, optional, items } = this;
    let [size, placed] = [0, 0];
    for (let bit = 0; bit < optional.length; bit++) {
      while (placed < fixed.length && fixed[placed] < optional[bit]) items[size++] = fixed[placed++];
      if ((choice >> bit) & 1) items[size++] = optional[bit];
    }
    while (placed < fixed.length) items[size++] = fixed[placed++];
    for (const { names } of lists) names.join(items, size);
    return size;
  }
}
