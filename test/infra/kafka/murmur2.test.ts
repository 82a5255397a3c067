import fc from "fast-check";
import theirs from "kafkajs/src/producer/partitioners/default/murmur2.js";
import { expect, it } from "vitest";
import { murmur2 } from "../../../infra/kafka/murmur2.js";

it("hashes a key as kafkajs's Java-compatible partitioner does", () => {
  const isSame = (key) => void expect(murmur2(Buffer.from(key))).toBe(theirs(key) & 0x7fffffff);
  fc.assert(fc.property(fc.string({ unit: "grapheme", maxLength: 20 }), isSame), { seed: 4, numRuns: 2000 });
});
