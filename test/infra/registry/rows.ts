import avsc from "avsc";
import { createLog } from "../../../infra/monitoring/log.js";
import { registryCodecs } from "../../../infra/registry/codec.js";
import { confluentHeader } from "../../../infra/registry/framing.js";
import { avroSchema } from "../../../schemas/wire/records.js";

export const ROW = avroSchema("row");
export const row = {
  version: 1,
  kind: "ROW",
  basket: "b",
  time: 5,
  items: [{ id: "tea", label: null }],
  job: null,
};

/** Another producer's schema, which resolves to ours. */
export const SHOP = { ...ROW, namespace: "shop", fields: ROW.fields.toReversed() };

export const bodyOf = (schema, value = row) => avsc.Type.forSchema(schema).toBuffer(value);
export const framed = (id, body) => Buffer.concat([confluentHeader(id), body]);
export const withHeader = (value, name, bytes) => ({
  value,
  header: (asked) => (asked === name ? bytes : null),
});

export function codecsAt(
  url,
  { patienceMs = 30_000, onLog = undefined, signal = new AbortController().signal } = {},
) {
  const connection = { registry: { url, credentials: null } };
  return registryCodecs({ connection, log: createLog(onLog), patienceMs }, signal);
}

/** Each record as it is decoded, or the reason why it is not. */
export async function outcomesOf(decoder, ...records) {
  await decoder.prepare(records);
  return records.map((record) => {
    try {
      return decoder.decode(record);
    } catch (error) {
      if (error.code === "UNDECODABLE_RECORD") return error.message;
      throw error;
    }
  });
}
