import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assignStickily } from "../../../infra/kafka/sticky-assigner.js";

const member = (memberId, partitions = [], claimedAs = memberId) => ({
  memberId,
  claim: { memberId: claimedAs, partitions },
});

describe("assignStickily", () => {
  it("gives every partition out once, evenly, whatever is claimed", () => {
    const claims = fc.array(fc.uniqueArray(fc.nat(14)), { minLength: 1, maxLength: 6 });
    const property = fc.property(fc.integer({ min: 1, max: 12 }), claims, (partitions, claimed) => {
      const shares = [
        ...assignStickily(
          partitions,
          claimed.map((held, n) => member(`m${n}`, held)),
        ).values(),
      ];
      expect(shares.flat().sort((a, b) => a - b)).toEqual([...Array(partitions).keys()]);
      const sizes = shares.map((share) => share.length);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    });
    fc.assert(property, { seed: 1 });
  });

  it("moves only what a newcomer needs", () => {
    const shares = assignStickily(6, [member("new"), member("a", [0, 2, 4]), member("b", [1, 3, 5])]);
    expect(Object.fromEntries(shares)).toEqual({ a: [0, 2], b: [1, 3], new: [4, 5] });
  });

  it("prefers whoever took over to a member that was put out and has come back", () => {
    const shares = assignStickily(1, [member("back", [0], "before"), member("standby", [0])]);
    expect(Object.fromEntries(shares)).toEqual({ back: [], standby: [0] });
  });

  it("honours old claims when everyone has a new id, as after a broker's restart", () => {
    const shares = assignStickily(1, [member("a", [], "x"), member("b", [0], "y")]);
    expect(Object.fromEntries(shares)).toEqual({ a: [], b: [0] });
  });
});
