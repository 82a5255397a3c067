import { describe, expect, it } from "vitest";
import { ValueDecoder } from "../../../../infra/registry/values/value-decoder.js";
import { recordOf, write } from "../../../pipelines/kafka/plain-avro.js";
import { placed } from "../../../support/plain-protobuf.js";

const SCHEMAS = {
  1: { kind: "avro", schema: recordOf("R", { sku: "string" }) },
  2: { kind: "protobuf", schema: 'syntax = "proto3"; message R { string sku = 1; }', references: [] },
  3: { kind: "json" },
  4: { kind: "protobuf", schema: "message {", references: [] },
};
const STORE = { lookUp: async (id) => SCHEMAS[id] ?? { kind: "unknown" } };
const framed = (id, body) => Buffer.from([0, 0, 0, 0, id, ...Buffer.from(body)]);
const [JSON_TEXT, AVRO] = ['{"sku":"tea"}', write("string", "tea")];

async function decode(value, { store = STORE, format = undefined, header = null } = {}) {
  const decoder = new ValueDecoder(store, "orders-value", format);
  const record = { value: Buffer.from(value), header: () => header };
  await decoder.prepare([record]);
  return decoder.decode(record, (found, detected) => `${detected} ${found.sku}`);
}

describe("a value of a user's topic", () => {
  it.each([
    ["json", JSON_TEXT, {}],
    ["json", `\ufeff ${JSON_TEXT}\n`, { store: null }],
    ["avro", framed(1, AVRO), {}],
    ["avro", AVRO, { header: framed(1, []) }],
    ["protobuf", framed(2, placed([], { 1: "tea" })), { format: "protobuf" }],
    ["json", framed(3, JSON_TEXT), {}],
    ["json", framed(3, JSON_TEXT), { store: null }],
  ])("is read as %s: %#", async (format, value, how) =>
    expect(await decode(value, how)).toBe(`${format} tea`),
  );

  it.each([
    [/is not valid JSON/, '{"sku":', {}],
    [/is not valid JSON/, "", {}],
    [/neither JSON in UTF-8, nor framed/, Buffer.from('{"sku":"th\xe9"}', "latin1"), {}],
    [/does not fit its schema 1/, framed(1, [8, 97]), {}],
    [/has schema 4, which cannot be read/, framed(4, [0]), {}],
    [/names schema 9, which the registry does not know/, framed(9, AVRO), {}],
    [/whose URL --registry must give/, framed(1, AVRO), { store: null }],
    [/is avro, and --value-format is protobuf/, framed(1, AVRO), { format: "protobuf" }],
    [/is not framed for a registry, and --value-format is avro/, JSON_TEXT, { format: "avro" }],
  ])("is refused: %s", async (message, value, how) => {
    await expect(decode(value, how)).rejects.toMatchObject({
      code: "UNDECODABLE_RECORD",
      message: expect.stringMatching(message),
    });
  });

  it("is not blamed for a registry that is down", async () => {
    const outage = new Error("down");
    await expect(decode(framed(1, AVRO), { store: { lookUp: () => Promise.reject(outage) } })).rejects.toBe(
      outage,
    );
  });
});
