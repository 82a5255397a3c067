import { setImmediate as nextTurn } from "node:timers/promises";
import type { BasketBatch } from "../../operators/messages.js";
import { keyOf } from "../../operators/state/basket-ids.js";
import type { Source } from "../../schemas/data/input.js";
import type { PackedRows, RowPacker } from "../topics/row-packer.js";
import { type ContentDigest, mix } from "./digests.js";
import { EncodedItems } from "./encoded-items.js";

const ROWS_A_TURN = 1000;

/** The baskets of a batch from `from` up to `to`. */
export interface Chunk {
  readonly batch: BasketBatch;
  readonly from: number;
  readonly to: number;
}

export interface Encoding {
  readonly packer: RowPacker;
  readonly pack: boolean;
  /** Keeps the ids of baskets that have none apart from those of earlier replays. */
  readonly replay: number;
  readonly content: ContentDigest;
}

/** Turns baskets into rows, and keeps a digest by which the same input is known again. */
export class BasketEncoder {
  private readonly items: EncodedItems;
  private hash: number = 0;

  constructor(
    private readonly source: Source,
    private readonly encoding: Encoding,
  ) {
    this.items = new EncodedItems(source.vocabulary);
  }

  /** Of every basket encoded so far. */
  get digest(): string {
    return (this.hash >>> 0).toString(16);
  }

  /** The batch with its items numbered as `encode` takes them. */
  async name(batch: BasketBatch): Promise<BasketBatch> {
    const items = batch.items.subarray(0, batch.starts[batch.ids.length]);
    return { ...batch, items: await this.items.numbersOf(items) };
  }

  async encode({ batch, from, to }: Chunk): Promise<PackedRows> {
    const { starts, items } = batch;
    for (let first = from; first < to; ) {
      let end = first + 1;
      while (end < to && starts[end] - starts[first] < ROWS_A_TURN) end++;
      // The producer can send its next request only between turns, and the broker is idle until it does.
      await nextTurn();
      this.items.fetchAhead(items.subarray(starts[first], starts[end]));
      while (first < end) this.encodeBasket(batch, first++);
    }
    return this.encoding.packer.take(Date.now());
  }

  private encodeBasket({ starts, items, times, ids }: BasketBatch, index: number): void {
    const { packer, pack, replay, content } = this.encoding;
    const { list, hashes } = this.items;
    const ordinal = ids.at(index) as number;
    const givenId = this.source.basketId(ordinal) ?? null;
    const time = times[index] === Infinity ? null : Math.floor(times[index]);
    const keyHash = packer.beginBasket(keyOf(givenId ?? `@${replay}.${ordinal}`), time);
    this.hash = mix(this.hash, keyHash ^ (time ?? -1));
    content.addBasket(givenId === null ? 0 : keyHash, this.source.clock === "position" ? null : time);
    const start = starts[index];
    const end = starts[index + 1];
    if (pack || start === end) packer.addRow(list, items, start, end);
    for (let at = start; at < end; at++) {
      if (!pack) packer.addRow(list, items, at, at + 1);
      this.hash = mix(this.hash, hashes[items[at]]);
      content.addItem(hashes[items[at]]);
    }
    content.endBasket();
  }
}
