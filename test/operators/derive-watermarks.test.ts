import { from } from "rxjs";
import { describe, expect, it } from "vitest";
import { deriveWatermarks } from "../../operators/derive-watermarks.js";
import { ingestSettingsOf } from "../../schemas/options/job-settings.js";
import { itKeepsTheRxContract } from "./harness.js";
import { eventsOf, jobOf, START, steady } from "./rows.js";

const OPTIONS = { window: "tumbling:10", grace: 2 };

/** Each watermark as `time@offset`. */
function watermarksOf(log, options = OPTIONS, edition = 2) {
  const seen = [];
  from(eventsOf(log))
    .pipe(deriveWatermarks(ingestSettingsOf(jobOf(options, edition)), START))
    .subscribe(({ kind, time, offset }) => kind === "watermark" && seen.push(`${time}@${offset}`));
  return seen;
}
const lastOf = (log, options?) => Number.parseInt(watermarksOf(log, options).at(-1), 10);

describe("deriveWatermarks", () => {
  itKeepsTheRxContract(
    () => deriveWatermarks(jobOf(OPTIONS), START),
    () => eventsOf(steady(20)),
  );

  it("follows an ordinary feed at once, a grace behind", () => {
    expect(watermarksOf(steady(35))).toEqual(["0@8", "10@13", "20@23", "30@33"]);
  });

  it.each([0, 3, 20])("is not moved by one basket of many rows that is far ahead, at row %i", (at) => {
    const log = steady(35).toSpliced(at, 0, ...Array(40).fill({ basket: "wrong", time: 9000 }));
    expect(watermarksOf(log).map((one) => Number.parseInt(one, 10))).toEqual([0, 10, 20, 30]);
  });

  it("is not moved by one producer in ten, nor by a burst of twenty of its baskets", () => {
    const log = steady(300).map(({ time }) => ({ time: time % 10 === 9 ? time + 5000 : time }));
    expect(lastOf(log)).toBe(290);
    expect(lastOf([...steady(50), ...steady(20, 5000), ...steady(50, 50)])).toBe(90);
  });

  it("follows sessions however few users there are, and not one user's bad clock", () => {
    const options = { window: "tumbling:10s", grace: "0s", basketColumn: "user", sessionGap: "10s" };
    const clicks = steady(300, 0, 1000).map(({ time }, index) => ({ basket: `u${index % 3}`, time }));
    expect(lastOf(clicks, options)).toBe(299_000);
    const burst = Array.from({ length: 50 }, (_, index) => ({ basket: "u1", time: 9e6 + index }));
    expect(lastOf([...clicks, ...burst], options)).toBe(299_000);
  });

  it("passes a true gap once three in four of the last baskets are beyond it", () => {
    expect([23, 24].map((count) => lastOf([...steady(50), ...steady(count, 5000)]))).toEqual([40, 5020]);
  });

  it("keeps up with a feed whose baskets are windows apart", () => {
    expect(lastOf(steady(12, 5, 100))).toBe(1100);
  });

  it("is not held back by a few stragglers", () => {
    expect(lastOf(steady(100).map(({ time }) => ({ time: time % 8 === 0 ? 0 : time })))).toBe(90);
  });

  it("lets any one row move it in a job of the first edition", () => {
    expect(watermarksOf([{ time: 1 }, { time: 9000 }, { time: 15 }], OPTIONS, 1)).toEqual([
      "-10@1",
      "8990@2",
    ]);
  });

  it("makes none without a grace", () => {
    expect(watermarksOf(steady(35), { window: "tumbling:10" })).toEqual([]);
  });
});
