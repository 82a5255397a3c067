import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { mine, replay, run, subscribe } from "../../../pipelines/api/index.js";
import { asLines } from "../../chaos/baskets.js";
import { someBaskets } from "../../chaos/job-with-input.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { basketflow, folderWith, startCommand } from "../../support/command.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import { LINES, orderOf, userTopic } from "../ingest/user-topic.js";
import {
  answerOf,
  basketsOf,
  clientsOf,
  environmentOf,
  eventually,
  finishedJob,
  lineOf,
  recordsOf,
  startJob,
  topicWith,
  windowsOf,
  withRegistry,
} from "./jobs.js";

const BASKETS = someBaskets(900);
const SLIDING = { window: "sliding:200/10", minCount: 8, minConfidence: 0.8 };
const fromNothing = async () => (await mine(BASKETS, { ...SLIDING, plan: "single" })).map(answerOf);

/** Follows a job with its early results until the test ends. */
function watchEarly(job, options = {}) {
  const lines = [];
  const subscription = subscribe({ ...job, early: true, ...options }).subscribe({
    next: (update) => lines.push(`${lineOf(update)}${update.final ? "" : " so far"}`),
    error: (error) => lines.push(error),
  });
  onTestFinished(() => subscription.unsubscribe());
  return lines;
}

async function tableOf(kafka, topic) {
  const latest = new Map((await recordsOf(kafka, topic)).map(({ key, value }) => [String(key), value]));
  return Object.fromEntries(
    [...latest].flatMap(([key, value]) => (value === null ? [] : [[key, String(value)]])),
  );
}

describeBroker("a changelog", () => {
  it("gives the windows of mine, from the start or the latest, in a small part of the bytes", async () => {
    const topic = await topicWith(BASKETS, {}, withRegistry());
    const [changes, full] = await Promise.all(
      ["changes", "full"].map((publish) => finishedJob(topic, { ...SLIDING, publish })),
    );
    const [due, kafka] = [await fromNothing(), await clientsOf(topic)];
    const windows = await windowsOf(changes);
    expect([windows.map(answerOf), (await windowsOf(full)).map(answerOf)]).toEqual([due, due]);
    expect(new Set(windows.map(({ summary }) => summary.miner))).toEqual(new Set(["incremental"]));
    const [latest, ...more] = await windowsOf(changes, { from: "latest" });
    expect([answerOf(latest), latest.changes(), more]).toEqual([due.at(-1), windows.at(-1).changes(), []]);
    const bytesOf = async ({ job }) =>
      (await recordsOf(kafka, `${job}.results`)).reduce((sum, { value }) => sum + value.length, 0);
    expect(await bytesOf(changes)).toBeLessThan((await bytesOf(full)) / 5);

    const input = join(folderWith({ "baskets.txt": asLines(BASKETS) }), "baskets.txt");
    const printed = await Promise.all([
      basketflow(
        `subscribe --job ${changes.job} --changes --output jsonl --exit-at-end`.split(" "),
        environmentOf(topic),
      ),
      basketflow(`mine ${input} --window sliding:200/10 --min-count 8 --changes --output jsonl`.split(" ")),
    ]);
    expect([printed[0].stdout === printed[1].stdout, printed[0].stdout]).toEqual([
      true,
      expect.stringContaining('"change":"removed"'),
    ]);
  });

  it("is trimmed to whole windows by --keep-windows, as a full topic is", async () => {
    const [topic, due] = [await topicWith(BASKETS), await fromNothing()];
    const jobs = await Promise.all(
      ["full", "changes"].map((publish) => finishedJob(topic, { ...SLIDING, publish, keepWindows: 6 })),
    );
    const [full, changes] = await Promise.all(jobs.map(async (job) => (await windowsOf(job)).map(answerOf)));
    expect([full, changes]).toEqual([due.slice(-6), due.slice(-7)]);
  });

  it("is not trimmed in a compacted topic, which is refused", async () => {
    const [topic, job] = [await topicWith(basketsOf("a")), uniqueName("job")];
    await (await clientsOf(topic)).admin.ensure([
      { topic: `${job}.results`, partitions: 1, compacted: true },
    ]);
    expect(await failureOf(run({ ...topic, job, keepWindows: 1 }))).toMatchObject(
      saying("STREAM_CONFLICT", /must delete its oldest records: set its cleanup.policy=delete/),
    );
  });
});

describeBroker("early results", () => {
  it("follow the rows, catch up when they pause, and leave the final ones as they were", async () => {
    const topic = await topicWith(basketsOf("a b | a"), { keepOpen: true });
    const { job, ended } = await startJob(topic, { minCount: 2, emitEvery: "100ms", exitAtEnd: true });
    const lines = watchEarly(job);
    const csv = startCommand(
      `subscribe --job ${job.job} --early --output csv --exit-at-end`.split(" "),
      environmentOf(topic),
    );
    await eventually(() =>
      expect([lines, csv.output.stdout]).toEqual([
        ["all: a 2 so far"],
        "items,labels,size,count,support,final\na,a,1,2,1,false\n",
      ]),
    );
    await replay(basketsOf("b"), { ...topic, keepOpen: true });
    await eventually(() => expect(lines).toEqual(["all: a 2 so far", "all: a 2, b 2 so far"]));
    const later = watchEarly(job);
    await eventually(() => expect(later).toEqual(["all: a 2, b 2 so far"]));
    const kafka = await clientsOf(topic);
    expect(await recordsOf(kafka, `${job.job}.results`)).toEqual([]);
    await eventually(async () =>
      expect((await kafka.admin.ranges(`${job.job}.early`))[0].start).toBeGreaterThan(0),
    );

    await replay(basketsOf("a b"), topic);
    await ended;
    await eventually(() => expect(lines.at(-1)).toBe("all: a 3, b 3, a+b 2"));
    expect((await csv.ended).stdout).toMatch(/\na\|b,a\|b,2,2,0.5,true\n$/);
    expect(Object.keys((await windowsOf(job))[0])).not.toContain("final");
  });

  it("reach a flat table, from a user's topic that never ends", async () => {
    const { topic, sendValues } = await userTopic();
    await sendValues([orderOf("tea milk"), orderOf("tea")]);
    const { job } = await startJob(topic, { ...LINES, minSupport: "60%", emitEvery: "100ms" });
    const [toTopic, kafka] = [uniqueName("table"), await clientsOf(topic)];
    const lines = watchEarly(job, { toTopic });
    await eventually(() => expect(lines).toEqual(["all: tea 2 so far"]));
    await sendValues([orderOf("milk"), orderOf("milk"), orderOf("milk")]);
    await eventually(() => expect(lines.at(-1)).toBe("all: milk 4 so far"));
    expect(await tableOf(kafka, toTopic)).toEqual({
      '["milk"]': '{"window":null,"items":["milk"],"labels":["milk"],"count":4,"support":0.8,"final":false}',
    });
  });

  it("are refused of a job that has none", async () => {
    const job = await finishedJob(await topicWith(basketsOf("a")));
    expect(await failureOf(windowsOf(job, { early: true }))).toMatchObject(
      saying("BAD_OPTION", /run another with emitEvery/),
    );
  });
});

describeBroker("a flat table", () => {
  it("holds the latest window's lines, with no key left from before a restart", async () => {
    const topic = await topicWith(basketsOf('a b | a b | a "c\u202e | a "c\u202e'));
    const [first, second] = await Promise.all(
      ["all", "tumbling:2"].map((window) => finishedJob(topic, { window, minCount: 2 })),
    );
    const [toTopic, kafka] = [uniqueName("table"), await clientsOf(topic)];
    const command = (flags) =>
      basketflow(`subscribe --job ${second.job} --exit-at-end ${flags}`.split(" "), environmentOf(topic));
    await windowsOf(first, { toTopic });
    expect(Object.keys(await tableOf(kafka, toTopic))).toContain('["a","b"]');
    expect(await command(`--to-topic ${toTopic}`)).toMatchObject({
      status: 0,
      stdout: "",
      stderr: expect.stringContaining("3 itemsets in topic"),
    });
    const lines = (await command("--from latest --output jsonl")).stdout.trimEnd().split("\n");
    expect(await tableOf(kafka, toTopic)).toEqual(
      Object.fromEntries(lines.map((line) => [JSON.stringify(JSON.parse(line).items), line])),
    );
    expect([lines.length, await kafka.admin.isCompacted(toTopic)]).toEqual([3, true]);
  });

  it("is never written over a topic that is something else", async () => {
    const topic = await topicWith(basketsOf("a"));
    const [job, kafka] = [await finishedJob(topic), await clientsOf(topic)];
    const [plain, used] = [uniqueName("plain"), uniqueName("customers")];
    await kafka.admin.ensure([
      { topic: plain, partitions: 1 },
      { topic: used, partitions: 1, compacted: true },
    ]);
    await kafka.producer.send(used, [{ partition: 0, key: "7", value: "Ada" }]);
    const refusals = [plain, used, `${job.job}.results`, topic.topic].map((toTopic) =>
      failureOf(windowsOf(job, { toTopic })),
    );
    expect(await Promise.all(refusals)).toMatchObject([
      saying("STREAM_CONFLICT", /is not compacted/),
      saying("STREAM_CONFLICT", /holds other records/),
      ...Array(2).fill(saying("BAD_OPTION", /the job's own, or its input/)),
    ]);
    expect(await tableOf(kafka, used)).toEqual({ 7: "Ada" });
  });
});
