import { murmur2 } from "../../infra/kafka/murmur2.js";
import type { OutgoingRecord } from "../../infra/kafka/producer.js";
import { type Codec, SIGNATURE } from "../../infra/registry/codec.js";
import type { BasketBatch } from "../../operators/messages.js";
import { ByteWriter } from "../../schemas/data/byte-writer.js";
import type { Source } from "../../schemas/data/input.js";
import { withRoom } from "../../schemas/data/item-lists.js";
import type { RowRecord } from "../../schemas/wire/records.js";
import { type ContentDigest, mix } from "./digests.js";
import { RowWriter } from "./row-writer.js";

/** The baskets of a batch from `from` up to `to`. */
export interface Chunk {
  readonly batch: BasketBatch;
  readonly from: number;
  readonly to: number;
}

export interface Encoding {
  readonly codec: Codec<RowRecord>;
  readonly partitions: number;
  readonly pack: boolean;
  /** Keeps the ids of baskets that have none apart from those of earlier replays. */
  readonly replay: number;
  readonly content: ContentDigest;
}

// A basket is a set, so one that would pass a broker's limit can go in several records.
const PACKED_CHARACTERS = 200_000;
const BEING_NAMED = -1;
const scratch = new ByteWriter();

/** Turns baskets into Avro rows, and keeps a digest by which the same input is known again. */
export class BasketEncoder {
  private readonly rows: RowWriter;
  /** For each of the source's items, its number in `rows` plus one. The next two go by that number. */
  private numberOf: Int32Array = new Int32Array(0);
  private hashes: Int32Array = new Int32Array(0);
  private characters: Int32Array = new Int32Array(0);
  private hash: number = 0;

  constructor(
    private readonly source: Source,
    private readonly encoding: Encoding,
  ) {
    this.rows = new RowWriter(encoding.codec);
  }

  /** Of every basket encoded so far. */
  get digest(): string {
    return (this.hash >>> 0).toString(16);
  }

  async encode({ batch, from, to }: Chunk): Promise<OutgoingRecord[]> {
    const { starts, items, times, ids } = batch;
    const { partitions, pack, replay, content } = this.encoding;
    const numbers = await this.numbersOf(items.subarray(starts[from], starts[to]));
    const { rows, hashes } = this;
    const records: OutgoingRecord[] = [];
    for (let index = from; index < to; index++) {
      const ordinal = ids.at(index) as number;
      const givenId = this.source.basketId(ordinal) ?? null;
      const basket = givenId ?? `@${replay}.${ordinal}`;
      const time = times[index] === Infinity ? null : Math.floor(times[index]);
      const key = Buffer.from(basket);
      const keyHash = murmur2(key);
      const partition = keyHash % partitions;
      rows.beginBasket(basket, time);
      this.hash = mix(this.hash, keyHash ^ (time ?? -1));
      content.addBasket(givenId === null ? 0 : keyHash, this.source.clock === "position" ? null : time);
      const end = starts[index + 1] - starts[from];
      let rowFrom = starts[index] - starts[from];
      let characters = 0;
      for (let at = rowFrom; at < end; at++) {
        if (at > rowFrom && (!pack || characters > PACKED_CHARACTERS)) {
          records.push({ partition, key, value: rows.row(numbers, rowFrom, at), tag: SIGNATURE });
          rowFrom = at;
          characters = 0;
        }
        this.hash = mix(this.hash, hashes[numbers[at]]);
        content.addItem(hashes[numbers[at]]);
        characters += this.characters[numbers[at]];
      }
      records.push({ partition, key, value: rows.row(numbers, rowFrom, end), tag: SIGNATURE });
      content.endBasket();
    }
    return records;
  }

  /** The items' numbers in `rows`, which is told of those that are new. */
  private async numbersOf(items: Int32Array): Promise<Int32Array> {
    const { vocabulary } = this.source;
    const numberOf = withRoom(this.numberOf, vocabulary.size);
    this.numberOf = numberOf;
    const unnamed: number[] = [];
    for (const item of items) {
      if (numberOf[item] !== 0) continue;
      numberOf[item] = BEING_NAMED;
      unnamed.push(item);
    }
    const labels = unnamed.length === 0 ? [] : await vocabulary.labels(unnamed);
    for (const [index, item] of unnamed.entries()) {
      const id = vocabulary.id(item);
      const label = labels[index] === id ? null : labels[index];
      const number = this.rows.addItem(id, label);
      numberOf[item] = number + 1;
      this.hashes = withRoom(this.hashes, number + 1);
      this.characters = withRoom(this.characters, number + 1);
      const { bytes, length } = scratch.clear().text(id);
      this.hashes[number] = murmur2(bytes, length);
      this.characters[number] = id.length + (label?.length ?? 0);
    }
    return items.map((item) => numberOf[item] - 1);
  }
}
