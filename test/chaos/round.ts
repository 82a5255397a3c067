import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { Random } from "../../sources/sample/random.js";
import { folderWith } from "../support/command.js";
import { asLines, asTimedTable, randomBaskets } from "./baskets.js";
import { FAULTS } from "./faults.js";
import { GRACE, replayFeed, unmarkedFeed } from "./feeds.js";
import { isAlive, TestJob } from "./test-job.js";

// At a feed's pace, three minutes' worth at least, and over half a minute's for each fault.
const LEAST_BASKETS = 8000;
const BASKETS_A_FAULT = 1600;

/**
 * Runs one job through `faults` while its rows trickle in, and through `lastFaults` while it works off the rest.
 * Returns those that landed while it was unfinished, which all of `faults` must.
 */
export async function runRound({ scenario, seed, faults, lastFaults = [], broker, registry = undefined }) {
  const { mining, reading = "", replaying = "", roles, hasGrace } = scenario;
  const random = new Random(seed);
  const baskets = randomBaskets(random, Math.max(LEAST_BASKETS, BASKETS_A_FAULT * faults.length));
  const [file, text] = reading ? ["orders.csv", asTimedTable(baskets)] : ["baskets.txt", asLines(baskets)];
  const input = join(folderWith({ [file]: text }), file);
  const job = await TestJob.open(
    { brokers: broker.brokers, registry },
    hasGrace ? `${mining} --grace ${GRACE}` : mining,
  );

  for (const role of roles) job.run(role);
  await job.until("the job began", () => job.exists());
  const feed = hasGrace
    ? await unmarkedFeed(job, baskets, random)
    : replayFeed(job, input, `${reading} ${replaying}`);
  const views = mining.includes("--min-confidence") ? { mine: "", rules: "--rules" } : { mine: "" };
  const live = Object.values(views).map((flags) => job.subscribe(flags));

  const isWindowed = !mining.includes("--window all");
  const [struck, garbage] = [[], []];
  async function strike(name, withinMs) {
    await sleep(random.below(withinMs));
    const landed = async () => (await job.hasEnded()) || struck.push(name);
    await FAULTS[name]({ job, random, feed, broker, garbage, isWindowed, landed });
  }
  const moving = isWindowed ? job.topics.results : job.topic;
  for (const [index, name] of faults.entries()) {
    // Otherwise the fault comes while the job is still recovering from the last.
    if (index === 0 || random.chance(0.6)) await job.untilGrown(moving);
    await strike(name, 600);
  }
  await job.untilGrown(moving);
  expect(struck).toEqual(faults);
  await feed.finish();
  for (const name of lastFaults) await strike(name, 300);
  for (const started of job.processes.filter(isAlive)) await job.succeeded(started);

  for (const [index, [command, flags]] of Object.entries(views).entries()) {
    const options = command === "mine" ? mining.replace(/--min-confidence \S+/, "") : mining;
    const undisturbed = await job.succeeded(
      job.start(`${command} ${input} ${reading} ${options} --output jsonl`),
    );
    expectSameLines(await job.succeeded(live[index]), undisturbed);
    expectSameLines(await job.succeeded(job.subscribe(flags)), undisturbed);
  }
  await expectDeadLetters(job, garbage, feed.lateBaskets);
  await expectRepeatsAlike(job);
  if (scenario.fallsBack) await expectSomeFallbacks(job);
  return struck;
}

/** Shows the first line that differs, where a diff of megabytes would take minutes. */
export function expectSameLines(actual, expected) {
  const [got, wanted] = [actual.stdout.split("\n"), expected.stdout.split("\n")];
  const first = wanted.findIndex((line, index) => line !== got[index]);
  expect(wanted.length).toBeGreaterThan(100);
  expect([got[first], got.length]).toEqual([wanted[first], wanted.length]);
}

async function expectDeadLetters(job, garbage, lateBaskets) {
  const letters = await job.decoded(job.topics.deadLetters, "dead-letter");
  const keysOf = (wanted) =>
    new Set(letters.filter(({ reason }) => reason === wanted).map(({ key }) => String(key)));
  expect(keysOf("late")).toEqual(new Set(lateBaskets));
  // A new reconciler passes over the answers from before it began, and so over any garbage among them.
  const unread = garbage.filter(({ topic }) => topic === job.topics.counts).map(({ key }) => key);
  expect(new Set([...keysOf("undecodable"), ...unread])).toEqual(new Set(garbage.map(({ key }) => key)));
}

/** Compaction keeps the last record of a key, so one that is written again must have the same bytes. */
async function expectRepeatsAlike(job) {
  const first = new Map();
  const differing = (await job.records(job.topics.results)).filter(({ key, value }) => {
    if (!first.has(String(key))) first.set(String(key), value);
    return !first.get(String(key)).equals(value);
  });
  expect(differing.map(({ key }) => String(key))).toEqual([]);
}

async function expectSomeFallbacks(job) {
  const totals = (await job.decoded(job.topics.results, "result")).flatMap((record) => record.totals ?? []);
  expect(new Set(totals.map(({ summary }) => summary.plan))).toEqual(new Set(["son", "single"]));
}
