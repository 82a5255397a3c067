import { type OpenBatch, RecordWalker } from "../../infra/kafka/log/record-walker.js";
import type { LogRecord } from "../../infra/ports.js";
import type { Lookup, SchemaId, SchemaStore } from "../../infra/registry/schema-store.js";
import type { Origins, RowBatch } from "../../operators/messages.js";
import { RowBuilder } from "../../operators/state/row-builder.js";
import type { ByteList, PlainBytes } from "../../schemas/data/byte-list.js";
import type { Stored } from "../../schemas/wire/stored.js";
import { Ending } from "../topics/ending.js";
import { ItemList } from "./item-list.js";
import { openRecordReader, type RecordReader } from "./record-reader.js";

// What goes in and out here is plain data, so that another thread can do the work.

export interface FetchToRead {
  readonly partition: number;
  readonly batches: readonly (Omit<OpenBatch, "body"> & { readonly body: Uint8Array })[];
  /** The registry's answers to what was `wanted`. */
  readonly schemas: ReadonlyMap<SchemaId, Lookup>;
}

export interface FetchRead {
  /** Null if there are none. */
  readonly rows:
    | (Pick<RowBatch, "starts" | "items" | "baskets" | "times"> & {
        readonly keys: PlainBytes;
        readonly offsets: Float64Array;
        readonly timestamps: Float64Array;
      })
    | null;
  readonly items: PlainBytes;
  readonly faults: { readonly offset: number; readonly detail: string }[];
  readonly unused: Record<"tombstones" | "retractions" | "itemless", number>;
  readonly bytes: number;
  /** The offset of the first record that is past the job's stop, if there was one. */
  readonly stoppedAt: number | null;
}

type LeftOver = Pick<FetchRead, "faults" | "unused"> & { bytes: number };

/** Schemas to look up, by their ids, with the subject of each. The fetch must then be given again. */
export interface Wanted {
  readonly wanted: ReadonlyMap<SchemaId, string | undefined>;
}

/** Turns the records that one fetch gave, of a user's topic, into rows. Each record stands alone. */
export class FetchReader {
  private readonly items: ItemList = new ItemList();
  private readonly rows: RowBuilder = new RowBuilder(this.items);
  private readonly opening: Promise<RecordReader>;
  private given: FetchToRead["schemas"] = new Map();
  private wanted: Map<SchemaId, string | undefined> = new Map();

  constructor(
    private readonly stored: Stored<"jobSettings">,
    names?: ReadonlyMap<string, string>,
  ) {
    const lookUp: SchemaStore["lookUp"] = async (id, subject) => {
      if (!this.given.has(id)) this.wanted.set(id, subject);
      return this.given.get(id) ?? { kind: "unknown" };
    };
    this.opening = openRecordReader(stored, stored.usesRegistry ? { lookUp } : null, names);
  }

  /** One call at a time. */
  async read({ partition, batches, schemas }: FetchToRead): Promise<FetchRead | Wanted> {
    const reader = await this.opening;
    const ending = new Ending(this.stored.stop, partition);
    const walker = new RecordWalker(
      batches.map(({ body, ...batch }) => ({
        ...batch,
        body: Buffer.from(body.buffer, body.byteOffset, body.length),
      })),
    );
    const records: LogRecord[] = [];
    let stoppedAt: number | null = null;
    while (stoppedAt === null && walker.next()) {
      if (ending.isAt(walker.offset, walker.timestamp)) stoppedAt = walker.offset;
      else records.push(walker.record());
    }
    [this.given, this.wanted] = [schemas, new Map()];
    await reader.prepare(records);
    return this.wanted.size > 0
      ? { wanted: this.wanted }
      : { ...this.takeRows(records, reader, partition), stoppedAt };
  }

  private takeRows(
    records: readonly LogRecord[],
    reader: RecordReader,
    partition: number,
  ): Omit<FetchRead, "stoppedAt"> {
    const { rows, items } = this;
    const left: LeftOver = { faults: [], unused: { tombstones: 0, retractions: 0, itemless: 0 }, bytes: 0 };
    for (const record of records) this.addRows(record, reader, partition, left);
    const [taken = null] = rows
      .take(() => null)
      .map(({ starts, items, baskets, times, keys, origins }) => {
        const { offsets, timestamps } = origins as Origins;
        return { starts, items, baskets, times, keys: keys as ByteList, offsets, timestamps };
      });
    return { rows: taken, items: items.encoded.take(), ...left };
  }

  private addRows(record: LogRecord, reader: RecordReader, partition: number, left: LeftOver): void {
    const { rows, items } = this;
    const { value, offset, timestamp } = record;
    const read = value === null ? null : reader.read(record);
    left.bytes += value?.length ?? 0;
    if (read === null) left.unused.tombstones++;
    else if (typeof read === "string") left.faults.push({ offset, detail: read });
    else if (read.isRetraction) left.unused.retractions++;
    if (read === null || typeof read === "string" || read.picked === null) return;
    const { rows: picked, ids, labels, itemless } = read.picked;
    left.unused.itemless += itemless;
    for (let row = 0, at = 0; row < picked.length; row++) {
      rows.enterBasket(picked[row].basket ?? `${partition}/${offset}`);
      for (; at < picked[row].end; at++) rows.addItem(items.add(ids[at], labels[at]));
      rows.endRow(read.times[row], offset, timestamp);
    }
  }
}
