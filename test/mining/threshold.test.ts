import { describe, expect, it } from "vitest";
import { minCountOf } from "../../mining/threshold.js";
import { count, support } from "./plans/fixtures.js";

describe("minCountOf", () => {
  it.each([
    ["0.07", 100, 7],
    ["0.5", 4, 2],
    ["0.6", 3, 2],
    ["0.05%", 393_656, 197],
    ["0.06%", 393_656, 237],
    ["0.1%", 393_656, 394],
    ["0.2%", 393_656, 788],
  ])("takes support %s of %i baskets as %i", (text, baskets, expected) => {
    expect(minCountOf(support(text), baskets)).toBe(expected);
  });

  it("takes a count as it is", () => {
    expect(minCountOf(count(12), 3)).toBe(12);
  });

  it("never lets a count of 0 be frequent", () => {
    expect(minCountOf(support("0"), 3)).toBe(1);
    expect(minCountOf(support("0.5"), 0)).toBe(1);
  });
});
