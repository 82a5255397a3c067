import { describe, expect, it } from "vitest";
import { protobufValues } from "../../../../infra/registry/values/protobuf-values.js";
import { placed } from "../../../support/plain-protobuf.js";

const proto = (text) => `syntax = "proto3"; package shop; ${text}`;
const fieldOf = (declaration, value) =>
  protobufValues(proto(`message M { ${declaration} = 1; enum State { OPEN = 0; PAID = 1; } }`), [])(
    placed([], value === undefined ? {} : { 1: value }),
    0,
  ).order_id;

describe("Protobuf values", () => {
  it.each([
    ["int64", 2n ** 53n + 1n, 2n ** 53n + 1n],
    ["int64", -5, -5],
    ["uint64", 2n ** 64n - 1n, 2n ** 64n - 1n],
    ["sint64", 3, -2],
    ["int64", undefined, 0],
    ["optional int64", undefined, null],
    ["optional int64", 0, 0],
    ["string", undefined, ""],
    ["bytes", Buffer.of(1, 2), Buffer.of(1, 2)],
    ["State", 1, "PAID"],
    ["State", undefined, "OPEN"],
    ["State", 9, 9],
    ["repeated int32", [1, 2], [1, 2]],
    ["repeated int32", Buffer.of(1, 2), [1, 2]],
    ["repeated string", undefined, []],
    ["map<string, int64>", { 1: "m", 2: 3 }, { m: 3 }],
    ["M", undefined, null],
    ["google.protobuf.Timestamp", { 1: 1_772_366_400, 2: 123_999_999 }, new Date("2026-03-01T12:00:00.123Z")],
    ["google.protobuf.Timestamp", undefined, null],
    ["google.type.Date", { 1: 2026, 2: 3, 3: 1 }, new Date("2026-03-01Z")],
    ["google.protobuf.Int64Value", { 1: 2n ** 60n }, 2n ** 60n],
    ["google.protobuf.StringValue", {}, ""],
    ["confluent.type.Decimal", { 1: Buffer.of(0x04, 0xd2), 3: 2 }, "12.34"],
    ["optional google.type.DayOfWeek", 5, undefined],
  ])("of %s: %#", (type, value, expected) => expect(fieldOf(`${type} order_id`, value)).toEqual(expected));

  it("are of the message that they name, among the schema's own", () => {
    const read = protobufValues(
      proto(
        'import "line.proto"; message A { string a = 1; } message B { map<string, int32> m = 1; message C { Line line = 1; } }',
      ),
      [proto("message Line { string sku = 1; }")],
    );
    expect(read(placed([], { 1: "x", 9: "unknown" }), 0)).toEqual({ a: "x" });
    expect(read(placed([1], {}), 0)).toEqual({ m: {} });
    expect(() => read(placed([2], {}), 0)).toThrow("it names a message that its schema lacks");
    expect(() => read(placed([0], { 1: "cut short" }).subarray(0, 6), 0)).toThrow();
  });

  it("need no file that only options and services use, and follow proto2's rules", () => {
    const read = protobufValues(
      `syntax = "proto2"; import "google/protobuf/descriptor.proto";
       extend google.protobuf.FieldOptions { optional bool secret = 5000; }
       service Shop { rpc Ask (other.Question) returns (M); }
       message M { optional string a = 1 [(secret) = true]; optional int32 b = 2; optional int32 c = 3 [default = 4]; }`,
      [],
    );
    expect(read(placed([], { 1: "x" }), 0)).toEqual({ a: "x", b: null, c: 4 });
  });

  it("find a nested message by its place", () => {
    const read = protobufValues(
      proto("message A { enum E { X = 0; } message B {} message C { int32 c = 1; } }"),
      [],
    );
    expect(read(placed([0, 1], { 1: 7 }), 0)).toEqual({ c: 7 });
  });
});
