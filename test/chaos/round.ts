import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { journalOf } from "../../pipelines/topics/names.js";
import { Random } from "../../sources/sample/random.js";
import { folderWith } from "../support/command.js";
import { asJsonLines, asLines, asTimedTable, randomBaskets } from "./baskets.js";
import {
  expectDeadLetters,
  expectEarlyLines,
  expectRepeatsAlike,
  expectSameLines,
  expectSomeFallbacks,
  keptOf,
} from "./checks.js";
import { FAULTS, strikesBrokers } from "./faults/index.js";
import { FEEDS, replayFeed } from "./feeds.js";
import { keepLogs } from "./keep-logs.js";
import { setStage } from "./stage.js";
import { isAlive, PARTITIONS } from "./test-job.js";

// At a feed's pace, over four minutes' worth at least, and a quarter of a minute's for each fault.
const LEAST_BASKETS = 12_000;
const BASKETS_A_FAULT = 700;
// No fault begins with less of the feed left, since most wait for the job to move.
const SPARE_MS = 100_000;

/**
 * Runs one job through `faults` while its rows trickle in, and through `lastFaults` while it works off the rest.
 * Returns those that landed while it was unfinished. An error names the folder that holds the logs.
 */
export async function runRound(plan) {
  const [deferred, story] = [[], []];
  let round = null;
  try {
    await plan.cluster.inTurn(async () => {
      round = await setStage(plan, (undo) => deferred.push(undo));
      await begin(round, plan);
    });
    const struck = await strikeAll(round, plan, story);
    await expectRightAnswers(round, plan.scenario);
    await deleteTopics(round);
    return struck;
  } catch (error) {
    if (round) error.message += `\nLogs: ${await keepLogs(round, story)}`;
    throw error;
  } finally {
    for (const undo of deferred.reverse()) await undo();
  }
}

/** Starts the job, its feed and its live subscribers, and adds to `round` what faults need to know of them. */
async function begin(round, { scenario, seed, faults }) {
  const { mining, reading = "", replaying = "", publishing = "", roles, feed } = scenario;
  const { job, launch } = round;
  round.random = new Random(seed);
  const baskets = randomBaskets(round.random, Math.max(LEAST_BASKETS, BASKETS_A_FAULT * faults.length));
  const asText = feed === "records" ? asJsonLines : reading ? asTimedTable : asLines;
  round.input = join(folderWith({ input: asText(baskets) }), "input");
  if (feed === "records") await job.kafka.admin.ensure([{ topic: job.topic, partitions: PARTITIONS }]);

  for (const role of roles) await launch(() => job.run(role));
  await job.until("the job began", () => job.exists());
  const fedFrom = Date.now();
  round.feed = feed
    ? await FEEDS[feed].open(round, baskets)
    : await replayFeed(round, baskets, round.input, `${reading} ${replaying}`);
  round.hasTime = () => Date.now() < fedFrom + round.feed.lastsMs - SPARE_MS;
  round.views = [{ command: "mine", flags: "" }];
  if (mining.includes("--min-confidence")) round.views.push({ command: "rules", flags: "--rules" });
  for (const view of round.views) view.live = await launch(() => job.subscribe(view.flags));
  if (publishing.includes("--emit-every")) round.early = await launch(() => job.subscribe("--early"));
  round.isWindowed = !mining.includes("--window all");
  round.moving = round.isWindowed ? job.topics.results : job.topic;
  round.garbage = [];
  // By then the replay has made its journal, the last topic.
  await job.untilGrown(job.topic);
}

async function strikeAll(round, { faults, lastFaults = [], onLanded = undefined }, story) {
  const { job, random, feed, moving } = round;
  const struck = [];
  async function strike(name, withinMs) {
    await sleep(random.below(withinMs));
    story.push(`${new Date().toISOString()} begins: ${name}`);
    async function landed() {
      if (await job.hasEnded()) return;
      story.push(`${new Date().toISOString()} landed: ${name}`);
      struck.push(name);
      onLanded?.(name);
    }
    await FAULTS[name]({ ...round, landed });
  }
  for (const left = [...faults]; left.length > 0; ) {
    // Otherwise the fault comes while the job is still recovering from the last.
    if (struck.length === 0 || random.chance(0.6)) await job.untilGrown(moving);
    if (!round.hasTime()) break;
    // Sooner than wait for its turn at the brokers, a fault lets a later one go first.
    const next = left.findIndex((name) => !strikesBrokers(name) || !round.cluster.isBusy());
    await strike(left.splice(Math.max(next, 0), 1)[0], 600);
  }
  if (round.hasTime()) await job.untilGrown(moving);
  if (round.early && round.hasTime()) {
    const lastEarly = () => round.early.output.stdout.lastIndexOf('"final":false');
    const before = lastEarly();
    await job.until("results so far came again", () => lastEarly() > before);
  }
  await feed.finish();
  for (const name of lastFaults) await strike(name, 300);
  // The rest may take long on a busy machine, so only a standstill is a failure.
  for (let seen = -1; !(await job.hasEnded()); ) {
    const before = seen;
    await job.until("the job went on to its end", async () => {
      seen = await job.length(job.topics.results);
      return seen > before || job.hasEnded();
    });
    await sleep(200);
  }
  for (const started of job.processes.filter(isAlive)) await job.succeeded(started);
  return struck;
}

async function expectRightAnswers({ job, launch, input, views, garbage, feed, early }, scenario) {
  const { mining, reading = "", publishing = "" } = scenario;
  for (const { command, flags, live } of views) {
    const options = command === "mine" ? mining.replace(/--min-confidence \S+/, "") : mining;
    const undisturbed = await job.succeeded(
      job.start(`${command} ${input} ${reading} ${options} --output jsonl`),
    );
    expectSameLines(await job.succeeded(live), undisturbed);
    const afterwards = await job.succeeded(await launch(() => job.subscribe(flags)));
    const kept = /--keep-windows (\d+)/.exec(publishing)?.[1];
    expectSameLines(
      afterwards,
      kept ? keptOf(undisturbed, afterwards, Number(kept), command === "mine") : undisturbed,
    );
    if (early && command === "mine") expectEarlyLines(await job.succeeded(early), undisturbed);
  }
  await expectDeadLetters(job, garbage, feed.lateBaskets);
  await expectRepeatsAlike(job);
  if (scenario.fallsBack) await expectSomeFallbacks(job);
}

/** A broker takes longer to start with each partition that it holds. */
function deleteTopics({ job, operator }) {
  const own = [job.topic, job.rows, journalOf(job.topic), ...Object.values(job.topics)];
  return operator.use(async (admin) => {
    const topics = (await admin.listTopics()).filter((topic) => own.includes(topic));
    if (topics.length > 0) await admin.deleteTopics({ topics });
  });
}
