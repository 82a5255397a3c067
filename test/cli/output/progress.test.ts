import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { createProgress } from "../../../cli/output/progress.js";
import { capture } from "./results.js";

beforeEach(() => vi.stubEnv("TERM", "xterm"));
afterEach(() => vi.unstubAllEnvs());

/** What is drawn for updates given as time, rows and share, then a clear. */
function drawn(columns, updates) {
  const stream = capture(columns);
  let now = 0;
  const line = createProgress(stream, () => now);
  for (const [time, rows, progress] of updates) {
    now = time;
    line.update({ label: "Reading", rows, progress });
  }
  line.clear();
  return stream.text.split("\r\u001b[K").slice(1);
}

const start = [0, 0, 0];

it("shows rows, rate and time left, then erases itself", () => {
  expect(drawn(80, [start, [2000, 50_000, 0.25]])).toEqual([
    "Reading · 25% · 50,000 rows · 25,000 rows/s · 6 s left",
    "",
  ]);
});

it("guesses no time when the size is unknown", () => {
  expect(drawn(80, [start, [1000, 10, null]])[0]).toBe("Reading · 10 rows · 10 rows/s");
});

it("redraws only now and then, and not at all for quick work", () => {
  expect(drawn(80, [start, [50, 1, 1]])).toEqual([]);
  expect(drawn(80, [start, [500, 1, 0.1], [510, 2, 0.2], [520, 3, 0.3]])).toHaveLength(2);
});

it("stays on one line of a narrow terminal", () => {
  expect(drawn(20, [start, [2000, 50_000, 0.25]])[0]).toHaveLength(19);
});

it("writes nothing to a file or a pipe", () => {
  expect(drawn(undefined, [start, [2000, 50_000, 0.25]])).toEqual([]);
});
