import { describe, expect, it } from "vitest";
import { MessageJoiner, splitMessage } from "../../../pipelines/topics/message-parts.js";

const HALF_MIB = 1 << 19;
const payloadOf = (bytes, text = "abcdefg") => Buffer.alloc(bytes, text);
const partsOf = (payload, upTo = 10) =>
  splitMessage({ kind: "ANSWER", partition: 2, upTo, subject: "count", payload }, HALF_MIB);
const joinAll = (joiner, parts) => parts.map((part, offset) => joiner.add(part, offset)).filter(Boolean);

describe("messages in parts", () => {
  it.each([
    [0, 1],
    [HALF_MIB, 1],
    [HALF_MIB + 1, 2],
    [5 * HALF_MIB, 5],
  ])("carries %i bytes in %i", (bytes, count) => {
    const parts = partsOf(payloadOf(bytes));
    expect(parts).toHaveLength(count);
    expect(parts.every(({ payload }) => payload.length <= HALF_MIB)).toBe(true);
    const [{ payload, ...header }, ...more] = joinAll(new MessageJoiner(), parts);
    expect(payload.equals(payloadOf(bytes))).toBe(true);
    expect([header, more]).toMatchObject([{ kind: "ANSWER", partition: 2, upTo: 10, offset: 0 }, []]);
  });

  it("joins repeated and mixed parts, and keeps apart messages that differ only in their bytes", () => {
    const payloads = [payloadOf(3 * HALF_MIB), payloadOf(3 * HALF_MIB, "xyz")];
    const [a, b] = payloads.map((payload) => partsOf(payload));
    const joined = joinAll(new MessageJoiner(), [a[0], b[2], a[0], a[2], b[0], a[1], b[1]]);
    expect(joined.map(({ payload, offset }, n) => [payload.equals(payloads[n]), offset])).toEqual([
      [true, 0],
      [true, 1],
    ]);
  });

  it("holds the commit at a dead writer's part until its window is finished", () => {
    const joiner = new MessageJoiner();
    joiner.add(partsOf(payloadOf(2 * HALF_MIB), 10)[0], 7);
    joiner.add(partsOf(payloadOf(2 * HALF_MIB), 20)[0], 9);
    const after = (upTo) => joiner.forgetUpTo(upTo);
    expect([after(9), after(10), after(20)]).toEqual([7, 9, Infinity]);
  });
});
