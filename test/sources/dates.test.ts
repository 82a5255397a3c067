import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readChunks, readText, refusalOf } from "./read.js";

const rows = (dates) => ["order,item,when\n", ...dates.map((date, i) => `${i},a,"${date}"\n`)];
const timesOf = async (dates, options = {}) =>
  (await readText(rows(dates).join(""), { timeColumn: "when", ...options })).times;
const refused = (dates, options = {}) => refusalOf(rows(dates).join(""), { timeColumn: "when", ...options });

describe("dates", () => {
  it.each([
    "2024-03-25T18:30:00Z",
    "2024-03-25 18:30",
    "2024-03-25 18:30:00.000000",
    "2024-03-25T20:30:00+02:00",
    "2024-03-25 13:00:00 -0530",
    "2024-03-25 19:30+01",
    "2024-03-25 18:30:00 UTC",
    "2024-03-25 14:30 EDT",
    "2024-03-25T19:30+01:00[Europe/Paris]",
    "2024/3/25 18:30",
    "2024.03.25 18:30",
    "25/03/2024 18:30",
    "3/25/2024 6:30 PM",
    "3/25/24, 6:30:00\u202fp.m.",
    "25.03.2024 18:30:00",
    "25-03-2024 18:30",
    "25 March 2024 18:30",
    "25-Mar-24 18:30",
    "March 25th, 2024 at 6:30pm",
    "Mon, 25 Mar 2024 18:30:00 GMT",
    "Mon Mar 25 18:30:00 +0000 2024",
    "Mon Mar 25 18:30:00 2024",
    "Mon Mar 25 2024 19:30:00 GMT+0100 (Central European Time)",
    "20240325T183000Z",
    "20240325183000",
    "1711391400",
    "1711391400.0",
    "1711391400000",
    "1711391400000000",
  ])("reads %s", async (date) => {
    expect(await timesOf([date])).toEqual([Date.UTC(2024, 2, 25, 18, 30)]);
  });

  it("reads days, noon, midnight and no time at all", async () => {
    const day = Date.UTC(2024, 1, 29);
    expect(
      await timesOf([
        "20240229",
        "Feb 29, 2024",
        "2024-02-29 12 AM",
        "2024-02-29 12:00 PM",
        "2024-02-28T24:00",
        "",
        "NA",
      ]),
    ).toEqual([day, day, day, day + 43_200_000, day, Number.NaN, Number.NaN]);
  });

  it("reads back any instant", async () => {
    const dates = fc.sample(
      fc.date({ min: new Date("1000-01-01"), max: new Date("2999-01-01"), noInvalidDate: true }),
      { seed: 3, numRuns: 1000 },
    );
    for (const spell of [
      (iso) => iso,
      (iso) => iso.replace("T", " ").replace("Z", "999"),
      (iso) => iso.replace("Z", "+00:00"),
    ]) {
      expect(await timesOf(dates.map((date) => spell(date.toISOString())))).toEqual(dates.map(Number));
    }
  });

  it.each([
    "2023-02-29",
    "2024-04-31T00:00:00Z",
    "2024-13-01",
    "31/31/2024",
    "2024-01-01 25:00",
    "2024-01-01 10:60",
    "2024-01-01 13:00 PM",
    "2024-01-01 10:00 IST",
    "20241340",
    "0000-00-00",
    "12:30",
    "soon",
    "7",
  ])("refuses %s with its line", async (date) => {
    expect(await refused(["2024-01-01", date])).toMatch(/^BAD_INPUT.*line 3/);
  });

  it("settles day and month from a date in a later batch", async () => {
    const timesAfter = async (last) =>
      (
        await readChunks(rows(["01/02/2024", "01/02/2024", "2024-05-06", last]), { timeColumn: "when" })
      ).times.slice(0, 3);
    expect(await timesAfter("13/02/2024")).toEqual([
      Date.UTC(2024, 1, 1),
      Date.UTC(2024, 1, 1),
      Date.UTC(2024, 4, 6),
    ]);
    expect(await timesAfter("02/13/2024")).toEqual([
      Date.UTC(2024, 0, 2),
      Date.UTC(2024, 0, 2),
      Date.UTC(2024, 4, 6),
    ]);
  });

  it("asks for --date-order when no date settles it, and obeys it", async () => {
    expect(await refused(["01/02/2024", "03/03/2024"], { skipBadRows: true })).toMatch(
      /^AMBIGUOUS_INPUT.*01\/02\/2024.*--date-order/,
    );
    expect(await timesOf(["01/02/2024"], { dateOrder: "mdy" })).toEqual([Date.UTC(2024, 0, 2)]);
    expect(await refused(["13/02/2024"], { dateOrder: "mdy" })).toContain("no date under --date-order mdy");
  });

  it.each([
    [["13/02/2024", "02/13/2024"], "opposite orders"],
    [["24-01-15"], "year first or last"],
    [["2024"], "--time year"],
    [["45296.35"], "spreadsheet"],
    [["1711391400000", "1711391400"], "one unit"],
  ])("does not guess at %j", async (dates, cause) => {
    expect(await refused(dates)).toMatch(new RegExp(`^AMBIGUOUS_INPUT.*${cause}`));
  });

  it("reads small numbers as milliseconds, with a warning", async () => {
    expect(await readText(rows(["0", "500", "172800000"]).join(""), { timeColumn: "when" })).toMatchObject({
      times: [0, 500, 172_800_000],
      warnings: [expect.stringContaining("milliseconds")],
    });
  });

  it("takes a year from a year or from any date", async () => {
    expect(
      await timesOf(["1994", "1994.0", "01/02/2003", "2010-06-07 10:00:00", "1711391400"], { time: "year" }),
    ).toEqual([1994, 1994, 2003, 2010, 2024]);
  });
});
