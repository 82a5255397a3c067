import { createCodec, createDecoder } from "../../../infra/registry/codec.js";
import { avroSchema, markerRecord } from "../../../schemas/wire/records.js";
import { uniqueName } from "../../support/stack.js";
import { clientsOf, recordsOf, withoutRegistry } from "./jobs.js";

export const row = (basket, time, ...ids) => ({
  ...markerRecord(0),
  kind: "ROW",
  basket,
  time,
  items: ids.map((id) => ({ id, label: null })),
});
export const watermark = markerRecord;
export const END = markerRecord(Infinity);

/** An empty topic, and a producer that is not a replay. `send` takes records, or values as they are. */
export async function foreignTopic(partitions, cluster = withoutRegistry()) {
  const kafka = await clientsOf(cluster);
  const name = uniqueName("foreign");
  await kafka.admin.ensure([{ topic: name, partitions }]);
  const { encode } = await createCodec(kafka.connection, name, avroSchema("row"));
  const recordOf = (partition, value) => ({
    partition,
    key: value.basket || null,
    value: Buffer.isBuffer(value) ? value : encode(value),
  });
  const send = (partition, ...values) =>
    kafka.producer.send(
      name,
      values.map((value) => recordOf(partition, value)),
    );
  return { kafka, topic: { ...cluster, topic: name }, encode, send };
}

export async function deadLettersOf(kafka, { job }) {
  const records = await recordsOf(kafka, `${job}.dead-letters`);
  const decoder = createDecoder(kafka.connection, avroSchema("dead-letter"));
  await decoder.prepare(records.map(({ value }) => value));
  return records.map(({ key, value }) => ({ ...decoder.decode(value), place: String(key) }));
}
