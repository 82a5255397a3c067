import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { describeBroker } from "../../support/stack.js";
import { eventually } from "./jobs.js";
import { basketsIn, DAY, HOUR, liveFeed, MINUTE, orders, SECOND } from "./live-feed.js";
import { row, watermark } from "./rows.js";

const BY_MINUTE = "--window tumbling:1m --grace 2s";
const IN_2011 = Date.UTC(2011, 0, 1);
const lately = () => Math.floor(Date.now() / MINUTE - 10) * MINUTE;

/** Runs the job over the rows and their end, and gives what a subscriber then prints. */
async function outcomeOf(feed, flags) {
  await feed.end();
  expect((await feed.run(flags).ended).status).toBe(0);
  return feed.subscribe().ended;
}

describeBroker("a live feed with a grace", () => {
  it("sets aside a row dated 2099, and a producer that is a day ahead, and counts all else", async () => {
    const [feed, from] = [await liveFeed(), lately()];
    const rows = orders(300, from, SECOND).map((one, index) =>
      index % 20 >= 18 ? { ...one, time: one.time + DAY } : one,
    );
    await feed.publish(rows.toSpliced(100, 0, row("typo", Date.UTC(2099, 0, 1), "tea")));
    const printed = await outcomeOf(feed, BY_MINUTE);
    expect([basketsIn(printed), await feed.reasons()]).toEqual([Array(5).fill(54), Array(61).fill("future")]);
    expect(printed.stderr).toMatch(/61 rows had a time far in the future.*--max-ahead/);
  });

  it("closes no window for a basket of 2021 in a backfill of 2011, or for a clock that is ahead, and counts each in its own", async () => {
    const feed = await liveFeed();
    const rows = orders(300, IN_2011, SECOND).map((one, index) =>
      index % 20 >= 18 ? { ...one, time: one.time + DAY } : one,
    );
    const wrong = Array.from({ length: 20 }, () => row("wrong", Date.UTC(2021, 0, 1), "jam"));
    await feed.publish(rows.toSpliced(100, 0, ...wrong));
    const printed = await outcomeOf(feed, BY_MINUTE);
    expect([basketsIn(printed), await feed.reasons()]).toEqual([
      [...Array(5).fill(54), ...Array(5).fill(6), 1],
      [],
    ]);
  });

  it("passes a true gap, and follows one basket an hour, with no end to the input", async () => {
    const feed = await liveFeed();
    await feed.publish([
      ...orders(180, IN_2011, MINUTE),
      ...orders(12, IN_2011 + 3 * DAY + HOUR / 2, HOUR, "later"),
    ]);
    feed.run("--window tumbling:1h --grace 1m --idle-timeout 300ms");
    const { output } = feed.subscribe();
    await eventually(() => expect(basketsIn(output)).toEqual([60, 60, 60, ...Array(11).fill(1)]));
  });

  it("tells subscribers of the rows that a pause made late, and has none with --idle-timeout never", async () => {
    const rows = orders(1000, IN_2011, 0.5).map((one) => ({ ...one, time: Math.floor(one.time) }));
    const [hasty, patient] = [await liveFeed(), await liveFeed()];
    for (const feed of [hasty, patient]) await feed.publish(rows.slice(0, 400));
    const runs = [hasty, patient].map((feed, index) =>
      feed.run(`--window tumbling:1s --grace 100ms --idle-timeout ${["200ms", "never"][index]}`),
    );
    const [live, waiting] = [hasty.subscribe(), patient.subscribe()];
    await eventually(() => expect(basketsIn(live.output)).toEqual([200]));
    await sleep(1000);
    for (const feed of [hasty, patient]) await feed.publish(rows.slice(400));
    const warning =
      /1600 rows came late.*window 2011-01-01T00:00:00.000Z to 2011-01-01T00:00:01.000Z.*--idle-timeout/;
    await eventually(() => expect(live.output.stderr).toMatch(warning));
    for (const feed of [hasty, patient]) await feed.end();
    expect((await runs[0].ended).stderr).toMatch(warning);
    expect([(await hasty.subscribe().ended).stderr, await hasty.status()]).toEqual(
      Array(2).fill(expect.stringMatching(warning)),
    );
    const whole = await waiting.ended;
    expect([basketsIn(whole), whole.stderr]).toEqual([[1000], expect.not.stringContaining("warning")]);
  });
});

describeBroker("a late row", () => {
  it("does not split its order, and its basket counts in the sliding windows that are open", async () => {
    const feed = await liveFeed(1);
    await feed.send(0, row("x", 9, "tea"), watermark(10), row("x", 10, "milk"), row("y", 3, "jam"));
    const printed = await outcomeOf(feed, "--window sliding:120/10");
    expect([basketsIn(printed), await feed.reasons()]).toEqual([
      [1, ...Array(11).fill(2)],
      ["late", "late"],
    ]);
    expect(printed.stderr).toMatch(/2 rows came late.*window -110 to 10/);
  });
});
