import { expect, it } from "vitest";
import { clockOf, timeFrom } from "../../../schemas/data/time.js";

it("times baskets by position unless a clock or a column of times is named", () => {
  const options = [{}, { timeColumn: "at" }, { time: "year", timeColumn: "at" }];
  expect(options.map(clockOf)).toEqual(["position", "timestamp", "year"]);
});

it("takes as a time whatever a Date can hold, and nothing else", () => {
  expect([new Date(5), -1.5, 8.64e15].map(timeFrom)).toEqual([5, -1.5, 8.64e15]);
  for (const value of [new Date(Number.NaN), 8.64e15 + 1, -Infinity, "5", null])
    expect(timeFrom(value)).toBeNull();
});
