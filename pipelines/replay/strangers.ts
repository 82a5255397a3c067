import type { LogRecord, Place } from "../../infra/kafka/log-reader.js";
import type { KafkaClients } from "../../infra/kafka/open-kafka.js";
import { codecsOver } from "../../infra/registry/codec.js";
import { isSigned, schemaIdInHeader } from "../../infra/registry/framing.js";
import { avroSchema, type RowRecord } from "../../schemas/wire/records.js";

/** Whether a record with no signature may be a row. A watermark is none, nor are stray bytes. */
export function unsignedRowTest(): (record: LogRecord) => boolean {
  const decoder = codecsOver(null).ownDecoder<RowRecord>(avroSchema("row"));
  return (record) => {
    if (isSigned(record)) return false;
    if (record.damage !== null || schemaIdInHeader(record) !== null) return true;
    try {
      const { kind, basket } = decoder.decode(record);
      return kind === "ROW" || basket !== "";
    } catch {
      return decoder.isFramed(record);
    }
  };
}

/** Whether a partition has a record before `end` that `isStrange`. */
export async function hasStranger(
  { reader }: KafkaClients,
  { end, ...start }: Place & { readonly end: number },
  isStrange: (record: LogRecord) => boolean,
  signal: AbortSignal,
): Promise<boolean> {
  for await (const records of reader.between(start, end, signal)) if (records.some(isStrange)) return true;
  return false;
}
