import fc from "fast-check";
import { expect, it } from "vitest";
import { readMergePoint, writeMergePoint } from "../../../pipelines/job/merge-points.js";

const pointOf = (sources) => ({
  offsets: sources.map(([offset]) => offset),
  watermarks: sources.map(([, watermark]) => watermark),
  ...{ watermark: 5, upTo: 4, passed: 3 },
});

it("a merge point comes back from a commit as it went", () => {
  const time = fc.oneof(fc.constantFrom(-Infinity, Infinity, 0), fc.maxSafeInteger());
  const sources = fc.array(fc.tuple(fc.maxSafeNat(), time), { minLength: 1 });
  const comesBack = (point) => void expect(readMergePoint(writeMergePoint(point))).toEqual(point);
  fc.assert(fc.property(sources.map(pointOf), comesBack), { seed: 1 });
});

it("that of 200 long partitions leaves room in a commit's 4 KiB", () => {
  const sources = Array.from({ length: 200 }, (_, at) => [5e10 + at, Date.UTC(2050, 0) + at]);
  expect(writeMergePoint(pointOf(sources)).sources.length).toBeLessThan(3650);
});
