import { codecsOver } from "../../infra/registry/codec.js";
import { avroSchema } from "../../schemas/wire/records.js";

const decoders = new Map();

/** A record's value, or null for one that is not of that schema. */
export function decoded(name, { value }) {
  if (!decoders.has(name)) decoders.set(name, codecsOver(null).ownDecoder(avroSchema(name)));
  try {
    return decoders.get(name).decode(Buffer.from(value));
  } catch {
    return null;
  }
}

function describeRow(record) {
  const row = decoded("row", record);
  if (row === null) return "garbage";
  return row.kind === "ROW"
    ? `${row.basket}@${row.time}(${row.items.map(({ id }) => id)})`
    : `${row.kind} ${row.time ?? ""}`;
}

function describeMessage(record) {
  const part = decoded("exchange", record);
  if (part === null) return "garbage";
  const { kind, partition, upTo, subject, parts } = part;
  return `${kind} p${partition} ${upTo} ${subject.slice(0, 24)}${parts > 1 ? ` ${part.part + 1}/${parts}` : ""}`.trim();
}

/** Records in a few words, for the trace. */
export function describeRecords(topic, records) {
  if (topic.endsWith(".notices")) return records.map(({ value }) => String(value).slice(12, 160)).join("; ");
  const isMessage = /(candidates|requests|counts|snapshots)$/.test(topic);
  const describe = isMessage
    ? describeMessage
    : /\.(?!rows)/.test(topic)
      ? ({ key }) => String(key)
      : describeRow;
  return records.map(describe).join("; ");
}
