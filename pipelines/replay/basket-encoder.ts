import { murmur2 } from "../../infra/kafka/murmur2.js";
import type { OutgoingRecord } from "../../infra/kafka/producer.js";
import { type Codec, SIGNATURE } from "../../infra/registry/codec.js";
import type { BasketBatch } from "../../operators/messages.js";
import type { Source } from "../../schemas/data/input.js";
import { FORMAT_VERSION, type RowItem, type RowRecord } from "../../schemas/wire/records.js";
import { type ContentDigest, mix } from "./digests.js";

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

/** Turns baskets into Avro rows, and keeps a digest by which the same input is known again. */
export class BasketEncoder {
  private readonly items: (RowItem & { readonly hash: number })[] = [];
  private hash: number = 0;

  constructor(
    private readonly source: Source,
    private readonly encoding: Encoding,
  ) {}

  /** Of every basket encoded so far. */
  get digest(): string {
    return (this.hash >>> 0).toString(16);
  }

  async encode({ batch, from, to }: Chunk): Promise<OutgoingRecord[]> {
    const { starts, items, times, ids } = batch;
    const { codec, partitions, pack, replay, content } = this.encoding;
    await this.name(items.subarray(starts[from], starts[to]));
    const records: OutgoingRecord[] = [];
    for (let index = from; index < to; index++) {
      const givenId = this.source.basketId(ids[index] as number) ?? null;
      const basket = givenId ?? `@${replay}.${ids[index]}`;
      const time = times[index] === Infinity ? null : Math.floor(times[index]);
      const key = Buffer.from(basket);
      const keyHash = murmur2(key);
      const add = (rowItems: readonly RowItem[]): void => {
        const value = codec.encode({
          version: FORMAT_VERSION,
          kind: "ROW",
          basket,
          time,
          items: rowItems,
          job: null,
        });
        records.push({ partition: keyHash % partitions, key, value, tag: SIGNATURE });
      };
      this.hash = mix(this.hash, keyHash ^ (time ?? -1));
      content.addBasket(givenId === null ? 0 : keyHash, this.source.clock === "position" ? null : time);
      let row: RowItem[] = [];
      let characters = 0;
      for (let at = starts[index]; at < starts[index + 1]; at++) {
        const item = this.items[items[at]];
        if (row.length > 0 && (!pack || characters > PACKED_CHARACTERS)) {
          add(row);
          [row, characters] = [[], 0];
        }
        this.hash = mix(this.hash, item.hash);
        content.addItem(item.hash);
        row.push(item);
        characters += item.id.length + (item.label?.length ?? 0);
      }
      add(row);
      content.endBasket();
    }
    return records;
  }

  private async name(items: Int32Array): Promise<void> {
    const { vocabulary } = this.source;
    // Filled in order, so that the array stays a fast one however its items come.
    while (this.items.length < vocabulary.size) this.items.push(UNNAMED);
    const unnamed = [...new Set(items.filter((item) => this.items[item] === UNNAMED))];
    if (unnamed.length === 0) return;
    for (const [index, label] of (await vocabulary.labels(unnamed)).entries()) {
      const id = vocabulary.id(unnamed[index]);
      this.items[unnamed[index]] = { id, label: label === id ? null : label, hash: murmur2(Buffer.from(id)) };
    }
  }
}

const UNNAMED = { id: "", label: null, hash: 0 };
