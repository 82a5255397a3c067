import { expect, it, onTestFinished, vi } from "vitest";
import { watchedTime } from "../../../pipelines/reconciler/chores.js";

it("counts the time between looks, but only a second of a freeze or an outage", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const watched = watchedTime();
  const after = (ms) => vi.advanceTimersByTime(ms) && watched();
  expect([after(250), after(300), after(600_000), after(250)]).toEqual([250, 550, 1550, 1800]);
});
