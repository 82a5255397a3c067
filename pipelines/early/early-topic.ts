import type { Ports } from "../../infra/ports.js";
import { endOf } from "../../operators/messages.js";
import { WindowParts } from "../../operators/state/window-parts.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { avroSchema } from "../../schemas/wire/records.js";
import { UPDATE_VERSION, type UpdateRecord } from "../../schemas/wire/updates.js";
import { decodeOwn } from "../topics/dead-letters.js";
import { digestOf } from "../topics/message-parts.js";
import { UPDATE_PART_BYTES } from "../topics/results-writer.js";
import { updateRecords } from "../topics/update-records.js";
import { followPastLosses } from "./early-exchange.js";
import type { EarlyResults } from "./early-round.js";

// All the records of one window in one round have the key `<position>/<digest>`.

/** A window that has not changed is written again, since the rounds before may be trimmed. */
export async function openEarlyWriter(
  { codecs, producer }: Ports,
  topic: string,
): Promise<(results: EarlyResults) => Promise<void>> {
  const codec = await codecs.encoder<UpdateRecord>(topic, avroSchema("update"));
  return ({ position, updates }) =>
    producer.send(
      topic,
      updates.flatMap((update) => {
        const values = updateRecords(update, UPDATE_PART_BYTES).map((record) => codec.encode(record));
        const key = `${position}/${digestOf(Buffer.concat(values))}`;
        return values.map((value) => ({ partition: 0, key, value }));
      }),
    );
}

interface Latest {
  readonly position: number;
  readonly digest: string;
  /** Null once it has been given. */
  result: WindowResult | null;
}

/**
 * The results so far of each window that ends after `finalUpTo`, whenever they have changed. They never go back to
 * fewer rows, and a reader that is behind passes over those that are out of date.
 */
export async function* followEarly(
  ports: Ports,
  topic: string,
  finalUpTo: () => number,
  signal: AbortSignal,
): AsyncGenerator<WindowResult> {
  const decoder = ports.codecs.ownDecoder<UpdateRecord>(avroSchema("update"));
  const unfinished = new Map<string, WindowParts>();
  const latest = new Map<number, Latest>();

  function add(key: string, record: UpdateRecord): void {
    const parts = unfinished.get(key) ?? new WindowParts();
    unfinished.set(key, parts);
    parts.add(record);
    const result = record.kind === "WINDOW" ? parts.assemble(record, null)?.result : undefined;
    if (result === undefined) return;
    const [position, digest] = [Number.parseInt(key, 10), key.slice(key.indexOf("/"))];
    for (const other of unfinished.keys())
      if (other === key || Number.parseInt(other, 10) < position) unfinished.delete(other);
    const known = latest.get(endOf(record.window));
    if (known !== undefined && known.position >= position) return;
    latest.set(endOf(record.window), {
      position,
      digest,
      result: known?.digest === digest ? known.result : result,
    });
  }

  const [{ start }] = await ports.admin.ranges(topic);
  for await (const { records, next, end } of followPastLosses(
    ports,
    { topic, partition: 0, offset: start },
    signal,
  )) {
    for (const found of records) {
      const record = decodeOwn(decoder, found, topic, () => {}, UPDATE_VERSION);
      if (record !== null) add(String(found.key), record);
    }
    for (const [windowEnd, one] of next < end ? [] : [...latest].sort(([a], [b]) => a - b)) {
      const { result } = one;
      one.result = null;
      if (windowEnd <= finalUpTo()) latest.delete(windowEnd);
      else if (result !== null) yield result;
    }
  }
}
