import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatWindow } from "../../../cli/output/format.js";
import { mine } from "../../../pipelines/api/index.js";
import { TimeZone } from "../../../schemas/data/time-zone.js";
import { formatWindowSpec, inZone, parseWindow } from "../../../schemas/data/window.js";
import { endAfter, horizonAt } from "../../../schemas/data/window-bounds.js";
import { file, readText } from "../../sources/read.js";

const [HOUR, DAY] = [3_600_000, 86_400_000];
/** Each near a change of its clocks: by an hour, at midnight, over midnight, by half an hour, and by a whole day. */
const CHANGES = [
  ["Europe/Berlin", "2024-03-31"],
  ["America/New_York", "2024-11-03"],
  ["America/Sao_Paulo", "2017-10-15"],
  ["America/Sao_Paulo", "2018-02-18"],
  ["America/Havana", "2020-11-01"],
  ["Australia/Lord_Howe", "2024-04-07"],
  ["Asia/Kathmandu", "1969-12-31"],
  ["UTC", "2024-02-29"],
];

const formats = new Map(CHANGES.map(([zone]) => [zone, new Intl.DateTimeFormat("sv", { timeZone: zone })]));

/** The number of an instant's day or month, by the date that Intl shows. */
function unitAt(time, zone, unit) {
  const [year, month, day] = formats.get(zone).format(time).split("-").map(Number);
  return unit === "d" ? Date.UTC(year, month - 1, day) / DAY : 12 * (year - 1970) + month - 1;
}

async function boundsOf(times, options) {
  const windows = await mine(
    times.map((time) => ({ items: ["a"], time })),
    { time: "timestamp", minCount: 1, ...options },
  );
  return windows.map(({ window: { start, end }, baskets }) => [start, end, baskets]);
}

describe("calendar windows", () => {
  it("hold the baskets whose dates in the zone are theirs, and begin and end where the date changes", () => {
    const length = fc.integer({ min: 1, max: 5 });
    const hours = fc.array(fc.integer({ min: -150, max: 150 }), { minLength: 1, maxLength: 12 });
    const holds = async ([timeZone, date], unit, size, step, isCumulative, halves) => {
      const spread = unit === "d" ? HOUR / 2 : 23.5 * HOUR;
      const times = halves.map((half) => Date.parse(date) + half * spread);
      const window = isCumulative ? `cumulative:${step}${unit}` : `sliding:${size}${unit}/${step}${unit}`;
      const units = times.map((time) => unitAt(time, timeZone, unit));
      const due = [];
      for (
        let start = step * Math.floor(Math.min(...units) / step - 5);
        start <= Math.max(...units);
        start += step
      ) {
        const end = start + (isCumulative ? step : size);
        const held = units.filter((one) => one < end && (isCumulative || one >= start)).length;
        if (units.some((one) => one >= start && one < end))
          due.push([isCumulative ? null : start, end, held]);
      }
      const asUnit = (bound) => {
        if (bound === null) return null;
        expect(unitAt(bound - 1, timeZone, unit)).toBe(unitAt(bound, timeZone, unit) - 1);
        return unitAt(bound, timeZone, unit);
      };
      const found = await boundsOf(times, { window, timeZone });
      expect(found.map(([start, end, held]) => [asUnit(start), asUnit(end), held]).join(" ")).toBe(
        due.join(" "),
      );
    };
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...CHANGES),
        fc.constantFrom("d", "mo"),
        length,
        length,
        fc.boolean(),
        hours,
        holds,
      ),
      { seed: 17, numRuns: 200 },
    );
  });

  it.each(["tumbling:1d", "tumbling:2d", "tumbling:3d"])(
    "lose no basket around the day that Samoa left out: %s",
    async (window) => {
      const times = Array.from({ length: 20 }, (_, n) => Date.parse("2011-12-27") + 8 * n * HOUR);
      for (const [start, end, held] of await boundsOf(times, { window, timeZone: "Pacific/Apia" }))
        expect(times.splice(0, held).every((time) => time >= start && time < end)).toBe(true);
      expect(times).toEqual([]);
    },
  );

  it("of hours are not moved by a zone, and the hour that comes twice is two", async () => {
    const first = Date.parse("2024-10-27T00:00Z");
    expect(
      await boundsOf([first, first + HOUR], { window: "tumbling:1h", timeZone: "Europe/Berlin" }),
    ).toEqual([
      [first, first + HOUR, 1],
      [first + HOUR, first + 2 * HOUR, 1],
    ]);
  });

  it.each([-8e15, -1e14, 1.7e15, 8e15])("lie around a time as far off as %d", (time) => {
    const spec = inZone(parseWindow("tumbling:1y"), "Europe/Berlin");
    const [start, end] = [horizonAt(spec, time), endAfter(spec, time)];
    expect([start <= time, time < end, Math.round((end - start) / DAY / 365)]).toEqual([true, true, 1]);
  });

  it("have one spelling, and are named in their zone", () => {
    expect(formatWindowSpec(parseWindow("sliding:24mo/3mo"))).toBe("sliding:2y/3mo");
    const march = { start: Date.parse("2024-02-29T23:00Z"), end: Date.parse("2024-03-31T22:00Z") };
    expect(formatWindow(march, { clock: "timestamp", timeZone: "Europe/Berlin" })).toBe(
      "2024-03-01 to 2024-03-31 Europe/Berlin",
    );
  });

  it.each([
    [{ window: "sliding:1mo/1d" }, /or else both/],
    [{ window: "sliding:36h/1d", timeZone: "Asia/Tokyo" }, /whole days/],
    [{ timeZone: "Mars/Olympus" }, /timeZone must be a zone/],
    [{ timeZone: "BST" }, /timeZone must be a zone/],
    [{ timeZone: "Asia/Tokyo", time: "position" }, /no effect/],
  ])("refuse %j", (options, message) => expect(boundsOf([0], options)).rejects.toThrow(message));
});

describe("a time zone", () => {
  it.each([
    ["2024-07-01 12:00:00", "2024-07-01T10:00Z"],
    ["1 Jan 2024", "2023-12-31T23:00Z"],
    ["2024-07-01T12:00:00Z", "2024-07-01T12:00Z"],
    ["2024-07-01 12:00:00+00:00", "2024-07-01T12:00Z"],
    ["2024-07-01 12:00 PDT", "2024-07-01T19:00Z"],
    ["1719835200", "2024-07-01T12:00Z"],
    ["2024-10-27 02:30:00", "2024-10-27T00:30Z"],
    ["2024-03-31 02:30:00", "2024-03-31T01:30Z"],
    ["07/01/2024 12:00\n2,a,07/31/2024", "2024-07-01T10:00Z"],
  ])("reads %j as %s in Berlin", async (text, instant) => {
    const { times } = await readText(`order,item,date\n1,a,${text}\n`, {
      time: "timestamp",
      timeZone: "Europe/Berlin",
    });
    expect(times[0]).toBe(Date.parse(instant));
  });

  it("decides the year of an instant, and what a filter's date means", async () => {
    const input = file("order,item,date\n1,a,2023-12-31T20:00:00Z\n2,b,2023-12-31T10:00:00Z\n");
    const options = {
      timeZone: "asia/tokyo",
      time: "year",
      window: "tumbling:1",
      filter: "date>=2024-01-01",
    };
    expect(await mine(input, options)).toMatchObject([
      { window: { start: 2024 }, itemsets: [{ items: ["a"] }] },
    ]);
  });

  it("may be a fixed offset", () => expect(TimeZone.named("-03:30").instantAt(0)).toBe(3.5 * HOUR));
});
