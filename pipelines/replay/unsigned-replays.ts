import type { LogRecord } from "../../infra/kafka/log-reader.js";
import { murmur2 } from "../../infra/kafka/murmur2.js";
import type { Ports } from "../../infra/ports.js";
import { isSigned, SIGNATURE, schemaIdOf } from "../../infra/registry/framing.js";
import { avroSchema, type RowRecord } from "../../schemas/wire/records.js";
import { readReplayMark } from "../topics/stored-state.js";
import type { Mark } from "./mark-log.js";
import { unsignedRowTest } from "./strangers.js";

// The first release did not sign its rows, so they are known by what its marks and watermarks give away.

/** True of each row from the one on that makes more baskets than the mark accounts for. */
export function surplusRowTest({ firstPosition, baskets }: Mark): (record: LogRecord) => boolean {
  const isRow = unsignedRowTest();
  // In several sets, as one holds only 16 million.
  const seen = Array.from({ length: 64 }, () => new Set<number>());
  let left = firstPosition + baskets;
  return (record) => {
    if (!isRow(record)) return false;
    const { key } = record;
    if (key === null) return true;
    const hash = murmur2(key);
    const set = seen[(hash >>> 16) % seen.length];
    if (!set.has(hash)) left--;
    set.add(hash);
    return left < 0;
  };
}

/** The schema id of a replayed topic's first records, for `ownIds`: the registry may have forgotten it. */
export async function replayedSchemaIds(ports: Ports, topic: string, signal: AbortSignal): Promise<number[]> {
  const mark = await readReplayMark(ports, topic);
  if (!mark?.usesRegistry || (mark.shared && mark.watermark === -Infinity)) return [];
  const decoder = ports.codecs.ownDecoder<RowRecord>(avroSchema("row"));
  const isMarker = (record: LogRecord): boolean => {
    try {
      const { version, kind, basket, items } = decoder.decode(record);
      return version === 1 && kind !== "ROW" && basket === "" && items.length === 0;
    } catch {
      return false;
    }
  };
  const [{ start, end }] = await ports.admin.ranges(topic);
  // A replay's watermarks are among the first records, unless its rows have no times. Then its END is last.
  for (const offset of [start, Math.max(start, end - 1)]) {
    if (offset === end) break;
    for await (const fetched of ports.reader.follow({ topic, partition: 0, offset }, signal, offset)) {
      const first = fetched.walk();
      if (offset === start && first.next() && first.hasHeader(SIGNATURE)) return [];
      const { records } = fetched;
      // Only the first, as a later one may be from a producer whose schema merely looks like ours.
      const marker = records.find((record) => record.key === null && isMarker(record));
      if (marker === undefined) break;
      return isSigned(marker) ? [] : [schemaIdOf(marker.value)].filter((id) => id >= 0);
    }
  }
  return [];
}
