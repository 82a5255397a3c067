import { expect, it } from "vitest";
import { Throttle } from "../../../pipelines/feed/throttle.js";

it("passes a change at once, a lasting stream of them once a minute, and no repeat", () => {
  const throttle = new Throttle();
  const seconds = Array.from({ length: 1200 }, (_, second) => second);
  const passed = seconds.filter((second) => throttle.isDue(second, 1000 * second, false));
  expect([passed.slice(0, 4), passed.at(-1) - passed.at(-2)]).toEqual([[0, 1, 2, 3], 60]);
  expect([throttle.isDue("last", 1_200_000, true), throttle.isDue("last", 9e6, true)]).toEqual([true, false]);
  expect([throttle.isDue("anew", 9e6, false), throttle.isDue("again", 9e6 + 1, false)]).toEqual([true, true]);
});
