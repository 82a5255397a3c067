import { expect, it } from "vitest";
import { run, status } from "../../../pipelines/api/index.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { asAdministrator, makeTopic } from "../../infra/kafka/stand-ins.js";
import { describeBroker } from "../../support/stack.js";
import { clientsOf, eventually, recordsOf, startJob, watch } from "../kafka/jobs.js";
import { deadLettersOf } from "../kafka/rows.js";
import { LINES, MINUTE, NOON, orderOf, userTopic, warningsOf } from "./user-topic.js";

const BY_MINUTE = { ...LINES, window: "tumbling:1m", minCount: 1, grace: "1s", idleTimeout: "never" };

/** An order every second of these minutes. */
const minutesOf = (partition, first, count, sku = "tea") =>
  Array.from({ length: 60 * count }, (_, second) => ({
    partition,
    timestamp: String(NOON + first * MINUTE + 1000 * second),
    value: orderOf(sku),
  }));
const countsIn = (lines) => lines.map((line) => String(line).replace(/^\d+-\d+: /, ""));
const untilSeen = (lines, counts) => eventually(() => expect(countsIn(lines)).toEqual(counts));

describeBroker("a job that follows a user's topic", () => {
  it("says which grace it takes, closes a quiet window, and writes nothing to the topic", async () => {
    const { topic, name, send } = await userTopic();
    const said = [];
    const options = { ...LINES, window: "tumbling:1s", minCount: 1, idleTimeout: "1s" };
    await send([{ partition: 1, value: orderOf("tea milk") }]);
    const { job } = await startJob(topic, { ...options, onLog: ({ message }) => said.push(message) });
    await untilSeen(watch(job), ["milk 1, tea 1, milk+tea 1"]);
    expect(said).toContainEqual(expect.stringMatching(/Windows wait 1s .* another --grace/));
    expect(await (await clientsOf(topic)).admin.ends(name)).toEqual([0, 1, 0]);
  });

  it("waits for its slowest partition, and sets a late record aside with its origin", async () => {
    const { topic, name, send } = await userTopic(2);
    await send([...minutesOf(0, 0, 5), ...minutesOf(1, 0, 2)]);
    const { job } = await startJob(topic, BY_MINUTE);
    const lines = watch(job);
    await untilSeen(lines, ["tea 120"]);
    await send([minutesOf(1, 0, 1, "late")[0], ...minutesOf(1, 2, 1)]);
    await untilSeen(lines, ["tea 120", "tea 120"]);
    await eventually(async () => expect(await warningsOf(job)).toEqual({ late: 1 }));
    expect(await deadLettersOf(await clientsOf(topic), job)).toMatchObject([
      { reason: "late", topic: name, partition: 1, offset: 120 },
    ]);
  });

  it("takes up a partition that the topic gains", async () => {
    const { topic, name, send } = await userTopic(1);
    await send(minutesOf(0, 0, 2));
    const { job } = await startJob(topic, BY_MINUTE);
    const lines = watch(job);
    await untilSeen(lines, ["tea 60"]);
    await asAdministrator((admin) =>
      admin.createPartitions({ topicPartitions: [{ topic: name, count: 2 }] }),
    );
    await eventually(async () => expect((await status(job)).partitions).toHaveLength(2));
    await send([...minutesOf(0, 2, 1), ...minutesOf(1, 1, 2, "jam")]);
    await untilSeen(lines, ["tea 60", "jam 60, tea 60"]);
  });

  it("trims its rows, and goes on without them when its commits have expired", async () => {
    const { topic, send } = await userTopic(1);
    await send(minutesOf(0, 0, 6));
    const { job, stop } = await startJob(topic, BY_MINUTE);
    const [lines, kafka] = [watch(job), await clientsOf(topic)];
    await eventually(async () =>
      expect((await recordsOf(kafka, `${job.job}.rows`)).length).toBeLessThan(200),
    );
    await untilSeen(lines, Array(5).fill("tea 60"));
    await eventually(async () =>
      expect((await kafka.admin.ranges(`${job.job}.rows`))[0].start).toBeGreaterThan(0),
    );
    await stop();
    const groups = ["ingesters", "workers", "reconcilers"].map((role) => `${job.job}.${role}`);
    await asAdministrator((admin) => admin.deleteGroups(groups));
    await send(minutesOf(0, 6, 1));
    await startJob(topic, job);
    await untilSeen(lines, Array(6).fill("tea 60"));
    expect(await warningsOf(job)).toEqual({});
  });

  it("begins at the oldest record that is left, and says so if retention overtakes it", async () => {
    const { topic, name, send } = await userTopic(1, undefined, { "cleanup.policy": "compact,delete" });
    const { admin } = await clientsOf(topic);
    const keyed = (records) => records.map((record) => ({ ...record, key: record.timestamp }));
    await send(keyed(minutesOf(0, 0, 2)));
    await admin.purge(name, [10]);
    const { job, stop } = await startJob(topic, BY_MINUTE);
    const lines = watch(job);
    await untilSeen(lines, ["tea 50"]);
    await stop();
    await send(keyed(minutesOf(0, 2, 2)));
    await admin.purge(name, [125]);
    await startJob(topic, job);
    await untilSeen(lines, ["tea 50", "tea 60", "tea 55"]);
    await eventually(async () => expect(await warningsOf(job)).toEqual({ lost: 5 }));
  });

  it("refuses a topic that was made anew", async () => {
    const { topic, name, sendValues, mined } = await userTopic(1);
    await sendValues([orderOf("tea")]);
    const { job } = await mined(LINES);
    await asAdministrator((admin) => admin.deleteTopics({ topics: [name] }));
    await eventually(() => makeTopic(name));
    expect(await failureOf(run({ ...topic, ...job }))).toMatchObject(saying("STREAM_CONFLICT", /made anew/));
  });
});
