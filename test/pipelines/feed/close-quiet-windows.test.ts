import { expect, it } from "vitest";
import { watchedTime } from "../../../pipelines/feed/close-quiet-windows.js";

it("counts the time between looks, but only a second of a freeze or an outage", () => {
  let now = 7;
  const watched = watchedTime({ now: () => now });
  const after = (ms) => {
    now += ms;
    return watched();
  };
  expect([after(250), after(300), after(600_000), after(250)]).toEqual([250, 550, 1550, 1800]);
});
