import { longestLetterOf, type Mailbox, post } from "../../infra/mailbox.js";
import { type SharedFile, writeWhole } from "../../infra/shared-file.js";
import type { Claim, Mined } from "../../mining/query.js";
import { type Search, search } from "../../mining/tasks.js";
import type { NamedWindow } from "../../operators/context.js";
import type { ItemsetSink } from "../../schemas/data/item-lists.js";
import { type LineFormat, lineShape } from "../../schemas/lines/itemset-lines.js";
import { LineWriter } from "../../schemas/lines/line-writer.js";

/** Where itemsets go that are not held. It is plain data, so each thread can open it for itself. */
export type Destination =
  | {
      readonly file: SharedFile;
      readonly format: LineFormat;
      readonly window: NamedWindow;
      readonly end?: string;
    }
  | { readonly mailbox: Mailbox };

interface OpenSink extends ItemsetSink {
  flush(): void;
}

export function pourTo<T>(destination: Destination, pour: (sink: ItemsetSink) => T): T {
  const sink = open(destination);
  const result = pour(sink);
  sink.flush();
  return result;
}

/** One thread's part of a search. */
export function searchFor(wanted: Search, claim: Claim, destination?: Destination): Mined {
  return destination === undefined
    ? search(wanted, claim)
    : pourTo(destination, (sink) => search(wanted, claim, sink));
}

function open(destination: Destination): OpenSink {
  if ("mailbox" in destination) return new LetterWriter(destination.mailbox);
  const { file, format, window, end } = destination;
  return new LineWriter(lineShape(format, window, end), window, (bytes) => writeWhole(file, bytes));
}

/** A letter holds each itemset as its count, its size and its items. */
class LetterWriter implements OpenSink {
  private readonly letter: Int32Array;
  private used: number = 0;

  constructor(private readonly mailbox: Mailbox) {
    this.letter = new Int32Array(longestLetterOf(mailbox));
  }

  take(items: Int32Array, size: number, count: number): void {
    const { letter } = this;
    if (this.used + 2 + size > letter.length) this.flush();
    letter[this.used++] = count;
    letter[this.used++] = size;
    for (let at = 0; at < size; at++) letter[this.used++] = items[at];
  }

  flush(): void {
    if (this.used > 0) post(this.mailbox, this.letter.subarray(0, this.used));
    this.used = 0;
  }
}
