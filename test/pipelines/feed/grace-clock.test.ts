import { describe, expect, it } from "vitest";
import { GraceClock } from "../../../pipelines/feed/grace-clock.js";
import { readJobOptions } from "../../../schemas/options/job-settings.js";

const IDLE_MS = 1000;

/** Gives a function from a time and the partitions to the watermarks that are due, by partition. */
function clockOf(window, grace, edition = 1) {
  const clock = new GraceClock(readJobOptions({ window, grace }, edition), IDLE_MS);
  return (now, ...partitions) => Object.fromEntries(clock.decide(partitions, now));
}

/** A partition of `end` rows, all read. */
const read = (end, latestTime, more = {}) => ({
  ...{ end, position: end, lastRow: end - 1, latestTime, closedUpTo: -Infinity },
  ...more,
});
const EMPTY = read(0, -Infinity);
const AHEAD = read(5, 27, { closedUpTo: 20 });

describe("the grace clock", () => {
  it("brings a quiet partition up to the others, once", () => {
    const at = clockOf("tumbling:10", "5");
    expect([0, 999, 1000, 1250].map((now) => at(now, AHEAD, EMPTY))).toEqual([{}, {}, { 1: 20 }, {}]);
  });

  it("brings it up to where another's baskets once agreed, though they no longer do", () => {
    const at = clockOf("tumbling:1", "2", 2);
    const ahead = read(22, 15, {
      closedUpTo: 10,
      recent: [0, 0, 0, 2, 1, 2, 2, 4, 4, 4, 5, 5, 5, 6, 6, 6, 7, 7, 11, 9, 10, 15],
    });
    expect([0, 1000].map((now) => at(now, ahead, EMPTY))).toEqual([{}, { 1: 10 }]);
  });

  it("leaves a partition that gains rows to its own time, however far behind", () => {
    const at = clockOf("tumbling:10", "5");
    expect([0, 1, 2].map((turn) => at(1000 * turn, AHEAD, read(1 + turn, 3)))).toEqual([{}, {}, {}]);
  });

  it("takes no watermark for a row, though the worker is always one behind", () => {
    const at = clockOf("tumbling:10", "5");
    const growing = (turn) => ({ ...EMPTY, end: turn + 1, position: turn });
    expect([0, 1, 2, 3].map((turn) => at(500 * turn, AHEAD, growing(turn)))).toEqual([{}, {}, {}, { 1: 20 }]);
  });

  it("takes no partition for quiet while its records are unread", () => {
    const at = clockOf("tumbling:10", "5");
    const unread = read(1, 3, { end: 9 });
    expect([at(0, AHEAD, read(1, 3)), at(500, AHEAD, unread), at(60_000, AHEAD, unread)]).toEqual([
      {},
      {},
      {},
    ]);
    expect([at(61_000, AHEAD, read(9, 4)), at(62_000, AHEAD, read(9, 4))]).toEqual([{}, { 1: 20 }]);
  });

  it("lets the time of a silent stream of timestamps run on, until its last window has closed", () => {
    const at = clockOf("sliding:20s/10s", "2s");
    const last = read(1, 15_000, { closedUpTo: 10_000 });
    expect([0, 6999, 7000, 17_000, 900_000].map((now) => at(now, last))).toEqual([
      ...[{}, {}, { 0: 20_000 }, { 0: 30_000 }, {}],
    ]);
  });

  it("never moves a silent stream of years or positions on", () => {
    const at = clockOf("tumbling:10", "5");
    expect([at(0, AHEAD), at(900_000, AHEAD)]).toEqual([{}, {}]);
  });

  it("with a duration for a grace, closes everywhere what had been reached that long ago", () => {
    const at = clockOf("tumbling:10", "3s");
    const looks = [
      [0, 12],
      [2999, 25],
      [3000, 38],
      [5999, 38],
    ];
    expect(looks.map(([now, latest]) => at(now, read(now + 1, latest), EMPTY))).toEqual([
      ...[{}, {}, { 0: 10, 1: 10 }, { 0: 20, 1: 20 }],
    ]);
  });

  it("says nothing before the first row, or after the end", () => {
    for (const partition of [EMPTY, read(5, 27_000, { closedUpTo: Infinity })]) {
      const at = clockOf("tumbling:10s", "1s");
      expect([at(0, partition), at(900_000, partition)]).toEqual([{}, {}]);
    }
  });
});

describe("the grace clock of a job that needs agreement", () => {
  const [HOUR, DAY] = [3_600_000, 86_400_000];
  const timesOf = (count, from, step) => Array.from({ length: count }, (_, index) => from + index * step);
  const holding = (recent, more = {}) =>
    read(recent.length, Math.max(...recent), { recent: recent.slice(-32), ...more });
  /** Deals the times out over four partitions. */
  const dealt = (times) =>
    [0, 1, 2, 3].map((partition) => holding(times.filter((_, index) => index % 4 === partition)));

  /** The watermark that the first partition gets once all have been silent. */
  function afterSilence(partitions, at = clockOf("tumbling:1h", "1m", 2)) {
    at(0, ...partitions);
    return at(IDLE_MS, ...partitions)[0];
  }

  it("follows a feed of one basket an hour", () => {
    expect(afterSilence(dealt(timesOf(12, HOUR / 2, HOUR)))).toBe(11 * HOUR);
  });

  it("is not moved by a last basket that is far ahead, even one that is alone in its partition", () => {
    const ordinary = timesOf(40, HOUR / 2, 1000);
    expect(afterSilence(dealt([...ordinary, 4000 * DAY]))).toBe(0);
    expect(afterSilence([holding(ordinary.slice(0, 2)), holding([4000 * DAY])])).toBe(0);
  });

  it("is not moved by one producer in ten that is a day ahead", () => {
    const times = timesOf(200, HOUR / 2, 1000).map((time, index) => (index % 10 === 9 ? time + DAY : time));
    expect(afterSilence(dealt(times))).toBe(0);
  });

  it("passes a gap after which only a few baskets have come", () => {
    expect(afterSilence(dealt([...timesOf(200, 0, 1000), ...timesOf(8, 3 * DAY + HOUR / 2, 1000)]))).toBe(
      3 * DAY,
    );
  });

  it("believes one basket after a gap that the wall clock has seen too", () => {
    const at = clockOf("tumbling:1h", "1m", 2);
    const evening = timesOf(40, HOUR / 2, 1000);
    afterSilence([holding(evening)], at);
    const morning = holding([...evening, 10.5 * HOUR]);
    expect([at(10 * HOUR, morning), at(10 * HOUR + IDLE_MS, morning)]).toEqual([{}, { 0: 10 * HOUR }]);
  });

  it("waits while the only basket is under suspicion", () => {
    expect(afterSilence([holding([4000 * DAY], { latestTime: -Infinity })])).toBeUndefined();
  });

  it("sends a watermark that closes nothing, once, to have a held row judged", () => {
    const at = clockOf("tumbling:1h", "1m", 2);
    const waiting = holding([...timesOf(40, HOUR / 2, 1000), 4000 * DAY], {
      closedUpTo: 0,
      findings: { upTo: 40 },
    });
    expect([afterSilence([waiting], at), at(2 * IDLE_MS, waiting)]).toEqual([0, {}]);
  });
});
