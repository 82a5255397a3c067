import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { anyWindow } from "../support/arbitraries.js";
import { read } from "./partition-chain.js";
import { jobOf, START } from "./rows.js";

// Time drifts forward, with rows that are early, late, far ahead, untimed, or of a basket that began long ago.
const logs = fc
  .array(
    fc.record({
      isWatermark: fc.integer({ min: 0, max: 5 }).map((n) => n === 0),
      basket: fc.integer({ min: 0, max: 5 }),
      item: fc.constantFrom("a", "b", "c"),
      skew: fc.option(fc.integer({ min: -4, max: 6 }), { freq: 12 }),
      leap: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 0, 9, 30),
    }),
    { maxLength: 160, size: "max" },
  )
  .map((entries) =>
    entries.map(({ isWatermark, basket, item, skew, leap }, offset) => {
      const timestamp = offset >> 1;
      const time = skew === null ? null : timestamp + skew + leap;
      return isWatermark
        ? { watermark: timestamp }
        : { basket: `b${basket + (offset >> 2)}`, item, time, timestamp };
    }),
  )
  .map((log) => [...log, { watermark: Infinity }]);

const jobs = fc
  .record({
    window: anyWindow.map((window) => window.replace(/\d+/g, "$&ms")),
    grace: fc.option(fc.integer({ min: 0, max: 6 }), { freq: 2 }),
    maxAhead: fc.constantFrom("never", "2ms", "8ms"),
    edition: fc.constantFrom(1, 2, 2),
  })
  .map(({ window, grace, maxAhead, edition }) => {
    if (grace === null || window === "all") return jobOf({ window }, edition);
    return jobOf({ window, grace: `${grace}ms`, ...(edition === 1 ? {} : { maxAhead }) }, edition);
  });

describe("a partition's chain is a function of its log", () => {
  it("gives the same windows and dead letters wherever the batches end", () => {
    fc.assert(
      fc.property(logs, jobs, fc.integer({ min: 1, max: 9 }), (log, job, batchSize) => {
        expect(read(log, job, START, batchSize)).toEqual(read(log, job));
      }),
      { seed: 4, numRuns: 300 },
    );
  });

  it("gives the same later windows and dead letters from any of its commits", () => {
    let resumedMidway = 0;
    fc.assert(
      fc.property(logs, jobs, (log, job) => {
        const whole = read(log, job, START, 7);
        for (const { closedUpTo, resume } of whole.checkpoints.slice(0, -1)) {
          const readUpTo = log.findIndex(({ watermark }) => watermark >= closedUpTo);
          const later = ({ windows, late, future }) => [
            windows.filter(({ end }) => end > closedUpTo),
            [...late, ...future].filter((offset) => offset > readUpTo),
          ];
          const expected = later(whole);
          if (JSON.stringify(later(read(log, job, resume, 3))) !== JSON.stringify(expected))
            expect(later(read(log, job, resume, 3))).toEqual(expected);
          if (resume.offset > 0 && expected[0].length > 0) resumedMidway++;
        }
      }),
      { seed: 5, numRuns: 400 },
    );
    expect(resumedMidway).toBeGreaterThan(500);
  });
});
