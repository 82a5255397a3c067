import { expect, it } from "vitest";
import { deleteJob, listJobs, predict, predictFromJob, replay } from "../../../pipelines/api/index.js";
import { someBaskets } from "../../chaos/job-with-input.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { asAdministrator } from "../../infra/kafka/stand-ins.js";
import { basketflow } from "../../support/command.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import { LINES, orderOf, userTopic } from "../ingest/user-topic.js";
import {
  basketsOf,
  clientsOf,
  environmentOf,
  eventually,
  finishedJob,
  startJob,
  topicWith,
  windowsOf,
} from "../kafka/jobs.js";
import { listenTo, startServing } from "./serving.js";

const servingJob = ({ job, ...cluster }, flags = "") =>
  startServing(`--job ${job} ${flags}`.trim(), environmentOf(cluster));

describeBroker("serve, from a job", () => {
  it("follows it live, with its results so far, and goes on answering when the job is gone", async () => {
    const topic = await topicWith(basketsOf("a b | a b | a | b | a c"), { keepOpen: true });
    const { job, stop } = await startJob(topic, { window: "tumbling:2", minCount: 1, emitEvery: "100ms" });
    const { get, url } = await servingJob(job, "--keep-windows 2");
    const held = async () =>
      (await get("api/windows")).json.map(
        ({ window, baskets, final }) => `${window.end} ${baskets} ${final}`,
      );
    await eventually(async () => expect(await held()).toEqual(["2 2 true", "4 2 true", "6 1 false"]));
    const events = await listenTo(url);
    await replay(basketsOf("c"), { ...topic, keepOpen: true });
    await eventually(() =>
      expect(events.at(-1)).toEqual({ window: { start: 4, end: 6 }, baskets: 2, itemsets: 3, final: true }),
    );
    expect(await get("api/rules")).toMatchObject({
      status: 400,
      json: { error: expect.stringContaining("--min-confidence") },
    });
    expect((await get("readyz")).status).toBe(200);

    await stop();
    await deleteJob(job);
    await eventually(async () =>
      expect((await get("api/about")).json.warnings).toEqual([expect.stringMatching(/may be out of date/)]),
    );
    expect([await held(), (await get("readyz")).status]).toEqual([["4 2 true", "6 2 true"], 503]);
  });

  it("shows that a window failed, and gives nothing in its place", async () => {
    const job = await finishedJob(await topicWith(basketsOf("a | a b c")), {
      window: "tumbling:1",
      minCount: 1,
      maxItemsets: 3,
    });
    const { get } = await servingJob(job);
    expect((await get("api/windows")).json.map(({ failure }) => failure)).toEqual([
      undefined,
      expect.stringContaining("More than 3"),
    ]);
    expect([(await get("api/itemsets")).status, (await get("api/itemsets?window=1")).status]).toEqual([
      409, 200,
    ]);
  });
});

describeBroker("predict, from a job", () => {
  it("agrees with predict on the latest window", async () => {
    const [baskets, mining] = [someBaskets(400), { window: "tumbling:200", minCount: 6, minConfidence: 0.2 }];
    const topic = await topicWith(baskets);
    const [job, ruleless] = await Promise.all([finishedJob(topic, mining), finishedJob(topic)]);
    const due = (await predict(baskets, { ...mining, baskets: baskets.slice(0, 30) })).slice(30);
    expect([await predictFromJob({ ...job, baskets: baskets.slice(0, 30) }), due[0].window.end]).toEqual([
      due,
      400,
    ]);
    expect(due.flatMap(({ predictions }) => predictions).length).toBeGreaterThan(10);
    expect(await failureOf(predictFromJob({ ...ruleless, item: "i1" }))).toMatchObject(
      saying("BAD_OPTION", /finds no rules/),
    );
  });
});

describeBroker("jobs", () => {
  const topicsLike = async (kafka, name) =>
    (await kafka.admin.topics()).filter((topic) => topic.startsWith(name)).sort();
  const entryOf = async ({ job, ...cluster }) => (await listJobs(cluster)).find((entry) => entry.job === job);

  it("are listed, and deleted only when stopped and confirmed, with their input left alone", async () => {
    const { topic, name, sendValues } = await userTopic();
    await sendValues([orderOf("tea")]);
    const { job, stop } = await startJob(topic, { ...LINES, job: name, emitEvery: "1s" });
    const command = (flags, input = "") =>
      basketflow(`jobs ${flags}`.split(" "), { ...environmentOf(topic), input });
    await eventually(async () =>
      expect(await entryOf(job)).toEqual({ job: name, topic: name, window: "all", state: "running" }),
    );
    expect(await command(`delete ${name} --yes`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is running"),
    });
    await stop();
    expect((await command("list")).stdout).toMatch(new RegExp(`${name} +${name} +all +stopped`));

    const kafka = await clientsOf(topic);
    const before = await topicsLike(kafka, name);
    expect(await command(`delete ${name}`)).toMatchObject({
      status: 2,
      stdout: expect.stringContaining(`topic ${name}.rows\n`),
    });
    expect([before.length, await topicsLike(kafka, name)]).toEqual([13, before]);
    expect(await command(`delete ${name}`, "y\n")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("Deleted 12 topics and 3 groups"),
    });
    await eventually(async () => expect(await topicsLike(kafka, name)).toEqual([name]));
    expect((await kafka.admin.groups()).filter((group) => group.startsWith(name))).toEqual([]);
    expect(await failureOf(deleteJob(job))).toMatchObject(saying("UNKNOWN_JOB", /jobs list/));
  });

  it("are finished off when half deleted, but not a topic or job of a like name", async () => {
    const name = uniqueName("job");
    const { topic, ...cluster } = await topicWith(basketsOf("a"), { topic: `${name}.rows` });
    for (const job of [name, `${name}.b`]) await finishedJob({ topic, ...cluster }, { job });
    const kafka = await clientsOf(cluster);
    await kafka.admin.ensure([{ topic: `${name}.early`, partitions: 1 }]);
    await kafka.producer.send(`${name}.early`, [{ partition: 0, key: null, value: "someone's own" }]);
    await asAdministrator((admin) => admin.deleteTopics({ topics: [`${name}.settings`, `${name}.counts`] }));
    await eventually(async () => expect(await topicsLike(kafka, name)).not.toContain(`${name}.settings`));

    const { topics, groups } = await deleteJob({ ...cluster, job: name });
    expect([topics, groups].map((names) => names.map((one) => one.slice(name.length + 1)))).toEqual([
      ["candidates", "requests", "results", "dead-letters", "notices", "snapshots"],
      ["workers", "reconcilers"],
    ]);
    expect(await windowsOf({ ...cluster, job: `${name}.b` })).toHaveLength(1);
    expect(await entryOf({ ...cluster, job: `${name}.b` })).toMatchObject({ state: "ended" });
  });
});
