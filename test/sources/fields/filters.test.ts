import { describe, expect, it } from "vitest";
import { parseFilter } from "../../../schemas/data/filter.js";
import { TimeZone } from "../../../schemas/data/time-zone.js";
import { testOf } from "../../../sources/fields/filters.js";
import { parsePath } from "../../../sources/fields/paths.js";

const passes = (filter, value) =>
  testOf(parseFilter(filter), parsePath("x", "--filter", false), TimeZone.named())(value);

describe("a filter", () => {
  it.each([
    ["x>9", [10, "10", " 9.5 ", "1e1", 10n], [9, "-10", "", null, undefined]],
    ["x <= -1", [-1, "-2"], [0, null]],
    ["x=7", [7, "7", "7.0", 7n], ["007", "seven", null]],
    ["x=007", ["007"], [7, "7"]],
    ["x=9007199254740993", [9007199254740993n, "9007199254740993"], [9007199254740992n]],
    ["x>9007199254740992", [9007199254740993n], [9007199254740992n]],
    ["x == 'Côte d’Or'", ["Côte d’Or".normalize("NFD")], ["côte d’or"]],
    ["x!=paid", ["open", null, undefined, 3], ["paid", " paid "]],
    ["x=", ["", null, undefined], ["a", 0]],
    ["x!=", ["a", 0], ["", null]],
    ["x=True", [true], [false]],
    ["x!=true", [false, null], [true, "true"]],
    ["x<m", ["apple"], ["m", "pear", null]],
    [
      "x>=2026-03-01",
      [new Date("2026-03-01Z"), "2026-02-28T23:30:00-01:00"],
      [new Date("2026-02-28Z"), "2026-03-01T00:30:00+01:00"],
    ],
  ])("%s", (filter, passing, failing) => {
    expect([...passing, ...failing].filter((value) => passes(filter, value))).toEqual(passing);
  });

  it.each([
    ["x>0", "many"],
    ["x>2026-03-01", "3/4/2026"],
    ["x=a", { a: 1 }],
  ])("%s takes %j for a fault, where any order would be chance", (filter, value) => {
    expect(() => passes(filter, value)).toThrow(/^x is .*, which is of the wrong type$/);
  });

  it.each(["x", ">1", "x>", "x=>1", "x<>1", "x===1"])("%s is none", (text) => {
    expect(parseFilter(text)).toBe(null);
  });
});
