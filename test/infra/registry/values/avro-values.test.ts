import { describe, expect, it } from "vitest";
import { avroValues } from "../../../../infra/registry/values/avro-values.js";
import { recordOf, write } from "../../../pipelines/kafka/plain-avro.js";

const readAs = (schema, bytes, references = []) => avroValues(schema, references)(Buffer.from(bytes), 0);
const logical = (type, logicalType, more = {}) => ({ type, logicalType, ...more });
const NOON = Date.UTC(2026, 2, 1, 12, 0, 0, 123);

describe("Avro values", () => {
  it.each([
    ["long", 2n ** 53n - 1n, Number.MAX_SAFE_INTEGER],
    ["long", 2n ** 53n + 1n, 2n ** 53n + 1n],
    ["long", -(2n ** 63n), -(2n ** 63n)],
    [["null", "string"], "tea", "tea"],
    [["null", "long"], null, null],
    [["null", recordOf("Inner", { n: "int" })], { n: 1 }, { n: 1 }],
    [{ type: "enum", name: "State", symbols: ["OPEN", "PAID"] }, "PAID", "PAID"],
    [logical("int", "date"), 20_513, new Date("2026-03-01Z")],
    [logical("long", "timestamp-millis"), NOON, new Date(NOON)],
    [["null", logical("long", "timestamp-micros")], 1000 * NOON + 999, new Date(NOON)],
    [logical("long", "timestamp-nanos"), 1_000_000n * BigInt(NOON) + 999_999n, new Date(NOON)],
    [logical("long", "local-timestamp-millis"), NOON, new Date(NOON)],
    [logical("bytes", "decimal", { precision: 5, scale: 2 }), Buffer.of(0xfb), "-0.05"],
    [logical("bytes", "decimal", { precision: 5, scale: 2 }), Buffer.of(0x04, 0xd2), "12.34"],
    [logical("string", "uuid"), "0a-1b", "0a-1b"],
  ])("of %j: %s", (type, value, expected) => {
    const schema = recordOf("Outer", { field: type });
    expect(readAs(schema, write(schema, { field: value }))).toEqual({ field: expected });
  });

  it("have no wrapper in a union of two records, and a map is an object", () => {
    const either = [recordOf("A", { a: "int" }), recordOf("B", { b: "int" })];
    const fields = [
      { name: "either", type: either },
      { name: "sizes", type: { type: "map", values: "long" } },
    ];
    const bytes = [2, 14, 2, ...write("string", "m"), 6, 0];
    expect(readAs({ type: "record", name: "R", fields }, bytes)).toEqual({
      either: { b: 7 },
      sizes: { m: 3 },
    });
  });

  it("go by a field's old name too, and use the types that a schema refers to", () => {
    const line = {
      type: "record",
      name: "Line",
      fields: [{ name: "code", type: "string", aliases: ["sku"] }],
    };
    const order = recordOf("Order", { line: "Line" });
    expect(readAs(order, write("string", "tea"), [line])).toEqual({ line: { code: "tea", sku: "tea" } });
  });

  it.each([
    ["cut short", recordOf("R", { s: "string" }), [8, 97]],
    ["too long", recordOf("R", { n: "int" }), [2, 2]],
    ["of no branch", recordOf("R", { u: ["null", "int"] }), [6]],
    [
      "of endless nothing",
      recordOf("R", { a: { type: "array", items: "null" } }),
      [...write("long", 2 ** 40), 0],
    ],
    ["that hold themselves", recordOf("R", { next: "R" }), []],
  ])("are refused when %s", (_, schema, bytes) => {
    const read = avroValues(schema, []);
    expect(() => read(Buffer.from(bytes), 0)).toThrow();
  });
});
