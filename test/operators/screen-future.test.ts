import { from } from "rxjs";
import { describe, expect, it } from "vitest";
import { screenFuture } from "../../operators/screen-future.js";
import { itKeepsTheRxContract } from "./harness.js";
import { eventsOf, jobOf, START, steady } from "./rows.js";

const [HOUR, DAY] = [3_600_000, 86_400_000];
const OPTIONS = { window: "tumbling:1m", grace: "1s" };
const END = { watermark: Infinity };

/** Every record's timestamp is 0 unless it says otherwise. Gives offsets. */
function screen(log, options = {}) {
  const [passed, future] = [[], []];
  const onFuture = ({ origins }, run) => future.push(origins.offsets[run]);
  from(eventsOf(log, 0, 7))
    .pipe(screenFuture(jobOf({ ...OPTIONS, ...options }), START, onFuture))
    .subscribe(({ origins }) => passed.push(...(origins?.offsets ?? [])));
  expect(passed).toEqual(passed.toSorted((a, b) => a - b));
  return { future, held: log.filter((entry) => "time" in entry).length - passed.length - future.length };
}

describe("screenFuture", () => {
  itKeepsTheRxContract(
    () => screenFuture(jobOf(OPTIONS), START, () => {}),
    () => eventsOf(steady(3)),
  );

  it.each([
    ["among others", [{ time: 0 }, { time: DAY }, { time: null }, { time: 1 }], 1],
    ["first", [{ time: DAY }, { time: 1 }], 0],
    ["last before the end", [{ time: 0 }, { time: DAY }, END], 1],
    ["alone before a watermark", [{ time: DAY }, { watermark: 0 }], 0],
  ])("sets aside a row from the future that is %s", (_, log, offset) => {
    expect(screen(log)).toEqual({ future: [offset], held: 0 });
  });

  it("sets aside a long burst from one bad clock, and holds a row until it can tell", () => {
    const log = [{ time: 0 }, ...steady(200, DAY)];
    expect([screen(log), screen([...log, { time: 1 }]).future.length]).toEqual([
      { future: [], held: 200 },
      200,
    ]);
  });

  it("lets through a row within --max-ahead, or not ahead of its own timestamp, or with never", () => {
    const around = (row) => [{ time: 0 }, row, { time: 0 }];
    expect(screen(around({ time: HOUR })).future).toEqual([]);
    expect(screen(around({ time: HOUR + 1 })).future).toEqual([1]);
    expect(screen(around({ time: DAY, timestamp: DAY })).future).toEqual([]);
    expect(screen(around({ time: DAY }), { maxAhead: "never" }).future).toEqual([]);
  });

  it.each([
    ["wholly in the future", steady(100, DAY)],
    ["wholly in the future, and thin", [...steady(5, DAY, 8 * HOUR), END]],
    ["one row in the future", [{ time: DAY }, END]],
    ["leaping into the future", [...steady(5), ...steady(300, DAY)]],
    ["leaping there, as a watermark says", [...steady(5), { time: DAY }, { watermark: DAY - 60_000 }]],
  ])("takes a stream that is %s", (_, log) => {
    expect(screen(log)).toEqual({ future: [], held: 0 });
  });

  it("finds a row that is far ahead of a stream that lies in the future", () => {
    expect(
      screen(
        steady(100, DAY)
          .with(5, { time: 9 * DAY })
          .with(60, { time: 9 * DAY }),
      ).future,
    ).toEqual([5, 60]);
  });
});
