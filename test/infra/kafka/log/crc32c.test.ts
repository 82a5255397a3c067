import fc from "fast-check";
import slowCrc32c from "kafkajs/src/protocol/recordBatch/crc32C/index.js";
import { expect, it } from "vitest";
import { crc32c } from "../../../../infra/kafka/log/crc32c.js";

it("gives the standard check value, and what kafkajs gives at any length and alignment", () => {
  expect(crc32c(Buffer.from("123456789"))).toBe(0xe3069283);
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 300, size: "max" }), fc.nat(7), (bytes, start) => {
      const part = Buffer.from(bytes).subarray(start);
      expect(crc32c(part)).toBe(slowCrc32c(part));
    }),
    { seed: 3 },
  );
});

it("gives the same for a batch that is long enough to go to the library", () => {
  const bytes = Buffer.from(Array.from({ length: 70_001 }, (_, n) => n * 31));
  for (const part of [bytes, bytes.subarray(3, 5000)]) expect(crc32c(part)).toBe(slowCrc32c(part));
});
