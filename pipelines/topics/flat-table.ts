import { murmur2 } from "../../infra/kafka/murmur2.js";
import type { LogRecord, OutgoingRecord, Ports } from "../../infra/ports.js";
import { endOf } from "../../operators/messages.js";
import type { WindowResult } from "../../schemas/data/results.js";
import { safeJson } from "../../schemas/data/safe-text.js";
import { BasketflowError } from "../../schemas/errors.js";
import { sendAll } from "./send-all.js";

/**
 * Gives a function that makes a compacted topic hold one window: a record for each itemset, and a tombstone for each
 * key that it had and the window has not. Of the open windows it takes the one that will close next.
 */
export async function openFlatTable(
  ports: Ports,
  topic: string,
  signal: AbortSignal,
): Promise<(result: WindowResult) => Promise<void>> {
  const { admin } = ports;
  await admin.ensure([{ topic, partitions: 1, compacted: true }]);
  if ((await admin.cleanupOf(topic))?.isCompacted === false)
    throw unfit(
      topic,
      "is not compacted, so it would grow for ever: set its cleanup.policy=compact, or name a new one",
    );
  let held = await keysIn(ports, topic, signal);
  let nextToClose = Infinity;

  function* recordsOf({ window, itemsets, final }: WindowResult): Generator<OutgoingRecord> {
    const stale = held;
    held = stale.map(() => new Set());
    for (const { items, labels, count, support } of itemsets) {
      const key = JSON.stringify(items);
      const bytes = Buffer.from(key);
      const partition = murmur2(bytes, 0, bytes.length) % held.length;
      held[partition].add(key);
      stale[partition].delete(key);
      yield { partition, key: bytes, value: safeJson({ window, items, labels, count, support, final }) };
    }
    for (const [partition, keys] of stale.entries())
      for (const key of keys) yield { partition, key, value: null };
  }

  return async (result) => {
    if (result.final === false && endOf(result.window) > nextToClose) return;
    nextToClose = result.final === false ? endOf(result.window) : Infinity;
    if (result.failure === null) await sendAll(ports, topic, recordsOf(result));
  };
}

/** For each partition, the keys that have a value. */
async function keysIn({ admin, reader }: Ports, topic: string, signal: AbortSignal): Promise<Set<string>[]> {
  const held: Set<string>[] = [];
  for (const [partition, { start, end }] of (await admin.ranges(topic)).entries()) {
    const keys = new Set<string>();
    for await (const records of reader.between({ topic, partition, offset: start }, end, signal)) {
      for (const record of records) {
        if (!isOurs(record))
          throw unfit(
            topic,
            `holds other records than itemsets, such as offset ${record.offset} of partition ${partition}, which would be deleted: name a new one`,
          );
        keys[record.value === null ? "delete" : "add"](String(record.key));
      }
    }
    held.push(keys);
  }
  return held;
}

function isOurs({ key, value }: LogRecord): boolean {
  return value === null || (String(key).startsWith('["') && value.includes('"items"'));
}

function unfit(topic: string, reason: string): BasketflowError {
  return new BasketflowError("STREAM_CONFLICT", `Topic "${topic}" ${reason}.`);
}
