import { expect, it } from "vitest";
import { canonicalId, idFrom } from "../../../schemas/data/ids.js";

it("trims an id and composes its accents", () => {
  expect(canonicalId(" cafe\u0301\t")).toBe("caf\u00e9");
});

it("takes strings and finite numbers as ids, and nothing else", () => {
  expect([" 7 ", 7, 1.5, 1e21, ""].map(idFrom)).toEqual(["7", "7", "1.5", "1e+21", ""]);
  for (const value of [Number.NaN, Infinity, null, undefined, true, [7], {}])
    expect(idFrom(value)).toBeNull();
});
