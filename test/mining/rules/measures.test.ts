import { describe, expect, it } from "vitest";
import { boundTest, measuresOf } from "../../../mining/rules/measures.js";
import { parseFraction } from "../../../schemas/data/fraction.js";
import { MEASURES } from "../../../schemas/data/mining.js";
import { range } from "../plans/fixtures.js";
import { compareRoughly, meets, textbookMeasures } from "./reference.js";

/** Every way in which a rule can occur in up to ten baskets. */
const tables = range(11 ** 4)
  .map((digits) => [1, 11, 121, 1331].map((place) => Math.floor(digits / place) % 11))
  .filter(([c, a, b, n]) => c >= 1 && a >= c && b >= c && a + b - c <= n);

const bound = (measure, comparison, text) => ({ measure, comparison, value: parseFraction(text) });

describe.each(MEASURES)("%s", (measure) => {
  const textbook = tables.map(([c, a, b, n]) => textbookMeasures({ c, a, b }, n)[measure]);

  it("has its textbook value", () => {
    const wrong = tables.filter(
      (table, i) => compareRoughly(measuresOf(...table)[measure], textbook[i]) !== 0,
    );
    expect(wrong).toEqual([]);
  });

  it("meets a bound, or misses it, on and off the boundary", () => {
    for (const comparison of [">=", ">", "<=", "<"]) {
      for (const text of ["-0.5", "0", "0.04", "0.3", "0.5", "0.6", "0.75", "1", "1.2", "2"]) {
        const asked = bound(measure, comparison, text);
        const test = boundTest(asked);
        expect(tables.filter((table, i) => test(...table) !== meets(textbook[i], asked))).toEqual([]);
      }
    }
  });
});

describe("measures", () => {
  it("give independence a lift of 1 and no leverage", () => {
    expect(measuresOf(6, 20, 30, 100)).toMatchObject({ lift: 1, leverage: 0, conviction: 1, zhang: 0 });
  });

  it("give a rule that never fails infinite conviction", () => {
    expect(measuresOf(2, 2, 2, 3).conviction).toBe(Infinity);
    expect(measuresOf(3, 3, 3, 3).conviction).toBe(Infinity);
    expect(boundTest(bound("conviction", ">", "1e400"))(2, 2, 2, 3)).toBe(true);
  });

  it("are never NaN", () => {
    expect(Object.values(measuresOf(0, 0, 0, 0)).filter(Number.isNaN)).toEqual([]);
  });

  it("are compared beyond the precision of a double", () => {
    expect(boundTest(bound("confidence", ">", "0.33333333333333333333"))(1, 3, 1, 3)).toBe(true);
    expect(boundTest(bound("confidence", ">=", "0.33333333333333333334"))(1, 3, 1, 3)).toBe(false);
    expect(boundTest(bound("cosine", ">", "0.70710678118654752440"))(1, 1, 2, 3)).toBe(true);
    expect(boundTest(bound("cosine", ">", "0.70710678118654752441"))(1, 1, 2, 3)).toBe(false);
  });

  it("are compared with a bound that has more digits than a double can hold", () => {
    expect(boundTest(bound("lift", ">", `1.${"0".repeat(400)}1`))(2, 2, 2, 4)).toBe(true);
    expect(boundTest(bound("lift", "<", `0.1${"0".repeat(307)}1`))(1, 30, 30, 59)).toBe(true);
  });
});
