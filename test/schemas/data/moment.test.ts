import { expect, it } from "vitest";
import { instantOf, parseMoment } from "../../../schemas/data/moment.js";

const NOW = Date.UTC(2026, 2, 8);

it.each([
  ["2026-03-01", Date.UTC(2026, 2, 1)],
  ["2026-03-01 18:30", Date.UTC(2026, 2, 1, 18, 30)],
  ["2026-03-01T18:30:05.250+02:00", Date.UTC(2026, 2, 1, 16, 30, 5, 250)],
  ["1772323200000", Date.UTC(2026, 2, 1)],
  ["7d", Date.UTC(2026, 2, 1)],
  ["-1w", Date.UTC(2026, 2, 1)],
  ["latest", null],
])("%s is a moment", (text, instant) => {
  expect([parseMoment(text) !== null, instantOf(parseMoment(text), NOW)]).toEqual([true, instant]);
});

it.each(["1772323200", "7", "2026-02-30", "2026-13-01", "2026-03-01T25:00", "01/03/2026", "yesterday", ""])(
  "%j is none",
  (text) => expect(parseMoment(text)).toBe(null),
);
