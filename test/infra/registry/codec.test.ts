import avsc from "avsc";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createCodec, createDecoder } from "../../../infra/registry/codec.js";
import { fingerprintOf } from "../../../infra/registry/fingerprint.js";
import { guardedType } from "../../../infra/registry/guarded-type.js";
import { CREDIT, credit, refusalOf } from "./credit.js";

const noRegistry = { registry: null };
const codec = await createCodec(noRegistry, "rows", CREDIT);
const decoder = createDecoder(noRegistry, CREDIT);
const long = (value: number) => avsc.Type.forSchema("long").toBuffer(value);
const framed = (...numbers: number[]) => Buffer.concat([codec.header, ...numbers.map(long)]);

describe("single-object encoding", () => {
  it("has Avro's fingerprints, whatever the documentation and defaults", () => {
    expect(fingerprintOf(avsc.Type.forSchema("null")).readBigInt64LE()).toBe(7195948357588979594n);
    expect(fingerprintOf(avsc.Type.forSchema("int")).readBigInt64LE()).toBe(8247732601305521295n);
    const fields = CREDIT.fields.map(({ name, type }) => ({ name, type, doc: "Words." }));
    const fingerprint = fingerprintOf(avsc.Type.forSchema({ ...CREDIT, fields }));
    expect(codec.header).toEqual(Buffer.from([0xc3, 0x01, ...fingerprint]));
  });

  it("writes the same bytes as avsc and reads them back, across slabs and past their size", () => {
    const title = fc.oneof(
      fc.string({ unit: "grapheme" }),
      fc.nat(150_000).map((length) => "x".repeat(length)),
    );
    const record = fc.record({ title, people: fc.array(fc.string()), year: fc.option(fc.integer()) });
    const type = avsc.Type.forSchema(CREDIT);
    const property = fc.property(fc.array(record), (records) => {
      for (const [n, value] of records.map(codec.encode).entries()) {
        expect(value.equals(Buffer.concat([codec.header, type.toBuffer(records[n])]))).toBe(true);
        expect(decoder.decode(value)).toEqual(records[n]);
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("decode", () => {
  it.each([
    ["null", null, /has no value/],
    ["an empty value", Buffer.alloc(0), /too short/],
    ["two bytes", Buffer.alloc(2), /too short/],
    ["JSON", Buffer.from(JSON.stringify(credit)), /neither/],
    ["another fingerprint", Buffer.from("c3010102030405060708", "hex"), /fingerprint 0102030405060708/],
    [
      "trailing bytes",
      Buffer.concat([codec.encode(credit), Buffer.alloc(3)]),
      /stray bytes at its end \(3\)/,
    ],
    ["a huge string", framed(2 ** 40), /cut short/],
    ["a negative length", framed(-5, 0, 0), /cut short/],
    ["a huge list", framed(0, 2 ** 31), /more entries/],
    ["a huge sized list", framed(0, -(2 ** 31), 4), /more entries/],
    ["an unknown branch", framed(0, 0, 7), /union index/],
    ["an int too large", framed(0, 0, 1, 2 ** 40), /out of range/],
  ])("refuses %s", (_, value, reason) => {
    expect(refusalOf(decoder, value)).toMatch(reason);
  });

  it("refuses a value cut at any length", () => {
    const value = codec.encode(credit);
    for (let end = 0; end < value.length; end++)
      expect(refusalOf(decoder, value.subarray(0, end))).not.toBe("decoded");
  });

  it("gives a valid record or a reason for any bytes", () => {
    const type = avsc.Type.forSchema(CREDIT);
    const bytes = fc.array(fc.oneof(fc.constantFrom(0, 1, 2, 0xff), fc.nat(255)), { maxLength: 16 });
    const property = fc.property(bytes, (body) => {
      const value = Buffer.from([...codec.header, ...body]);
      return refusalOf(decoder, value) !== "decoded" || type.isValid(decoder.decode(value));
    });
    fc.assert(property, { seed: 2, numRuns: 5000 });
  });

  it("says when a value needs a registry", () => {
    const confluent = Buffer.from([0, 0, 0, 0, 7, 0]);
    expect(refusalOf(decoder, confluent)).toMatch(/schema 7.*--registry/);
  });
});

describe("a guarded type", () => {
  it.each([
    { type: "array", items: "null" },
    { type: "map", values: "long" },
  ])("does not believe a huge $type in a field that it skips", (type) => {
    const writer = guardedType({ type: "record", name: "R", fields: [{ name: "extra", type }] });
    const reader = guardedType({ type: "record", name: "R", fields: [] });
    expect(() => reader.decode(long(2 ** 50), 0, reader.createResolver(writer))).toThrow("more entries");
  });

  it("keeps a map key named __proto__", () => {
    const type = guardedType({ type: "map", values: "int" });
    expect(Object.entries(type.fromBuffer(type.toBuffer(JSON.parse('{"__proto__":1}'))))).toEqual([
      ["__proto__", 1],
    ]);
  });
});
