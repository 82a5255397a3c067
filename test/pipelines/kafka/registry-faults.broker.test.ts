import { expect, it } from "vitest";
import { replay, run, status } from "../../../pipelines/api/index.js";
import { writeStored } from "../../../schemas/wire/stored.js";
import { failureOf, saying } from "../../infra/failure-of.js";
import { connected, kafkaAt } from "../../infra/kafka/clients.js";
import { bodyOf, framed, ROW, SHOP } from "../../infra/registry/rows.js";
import { describeBroker, testStack, uniqueName } from "../../support/stack.js";
import { standInRegistry } from "../../support/stand-in-registry.js";
import {
  basketsOf,
  eventually,
  finishedJob,
  lineOf,
  recordsOf,
  startJob,
  topicWith,
  windowsOf,
  withRegistry,
} from "./jobs.js";
import { END, foreignTopic, row } from "./rows.js";

const clusterOf = ({ url }) => ({ brokers: testStack().brokers, registry: url });
const linesOf = async (job) => (await windowsOf(job)).map(lineOf);
const BASKETS = basketsOf("a b | a b | a");
const ANSWER = ["all: a 3, b 2, a+b 2"];

describeBroker("a job and its registry", () => {
  it("counts everything when the registry answers 404 for every id, and subscribers need none", async () => {
    const registry = await standInRegistry();
    const topic = await topicWith(BASKETS, {}, clusterOf(registry));
    registry.fault = (line) => line.startsWith("GET /s") && line !== "GET /subjects" && [404];
    const job = await finishedJob(topic, { minCount: 1, signal: AbortSignal.timeout(30_000) });
    expect(await status(job)).toMatchObject({ deadLetters: 0 });
    await registry.down();
    expect([await linesOf(job), await linesOf({ ...job, registry: "none" })]).toEqual([ANSWER, ANSWER]);
  });

  it("counts replayed rows, old and new, and a stranger's, after their id is given out again", async () => {
    const registry = await standInRegistry();
    const { kafka, topic, send } = await foreignTopic(1, clusterOf(registry));
    // As the first release leaves a stream open.
    await send(0, row("old", 0, "a"), { ...END, kind: "WATERMARK", time: 1 });
    const mark = { state: "open", clock: "position", usesRegistry: true, replay: 0, firstPosition: 0 };
    const value = writeStored("replayMark", { ...mark, baskets: 1, digest: "1", watermark: 1 });
    await kafka.admin.ensure([{ topic: `${topic.topic}.replays`, partitions: 1 }]);
    await kafka.producer.send(`${topic.topic}.replays`, [{ partition: 0, key: "latest", value }]);
    await replay(basketsOf("a b"), { ...topic, keepOpen: true });

    registry.empty();
    expect(registry.add("shop-value", SHOP).id).toBe(1);
    await send(0, framed(1, bodyOf(SHOP, row("theirs", 2, "a", "b"))), framed(1, bodyOf(SHOP, END)));
    const job = await finishedJob(topic, { minCount: 1, signal: AbortSignal.timeout(30_000) });
    expect(await linesOf(job)).toEqual(ANSWER);
  });

  it("counts a stranger's rows in our schema after a restart, when the registry has forgotten their id", async () => {
    const registry = await standInRegistry();
    const { kafka, topic, send } = await foreignTopic(1, clusterOf(registry));
    await send(0, row("x", null, "a", "b"), row("y", null, "a", "b"));
    const { job, stop } = await startJob(topic, { minCount: 1 });
    const notices = async () =>
      (await recordsOf(kafka, `${job.job}.notices`)).map(({ value }) => value).join();
    await eventually(async () => expect(await notices()).toContain('"schemaIds":[1]'));
    await stop();

    registry.fault = (line) => line.startsWith("GET /s") && line !== "GET /subjects" && [404];
    await send(0, row("z", null, "a"), END);
    await run({ ...topic, ...job, threads: 1, exitAtEnd: true, signal: AbortSignal.timeout(60_000) });
    expect([await linesOf(job), (await status(job)).deadLetters]).toEqual([ANSWER, 0]);
  });

  it("stops with the cause at a damaged record of its own, and makes no dead letter of it", async () => {
    const cluster = clusterOf(await standInRegistry());
    const { kafka, topic } = await foreignTopic(1, cluster);
    const job = { ...cluster, job: uniqueName("job") };
    const failure = failureOf(
      run({ ...topic, ...job, minCount: 1, threads: 1, signal: AbortSignal.timeout(60_000) }),
    );
    await eventually(() => status(job));
    const value = framed(1, Buffer.from([2]));
    await kafka.producer.send(`${job.job}.candidates`, [{ partition: 0, key: null, value }]);
    const cause = /Offset \d+ of topic ".*\.candidates" looks like one of the job's own records.*cut short/;
    expect(await failure).toMatchObject(saying("UNDECODABLE_RECORD", cause));
    expect(await status(job)).toMatchObject({
      deadLetters: 0,
      warnings: expect.arrayContaining([
        expect.objectContaining({ kind: "stopped", message: expect.stringMatching(cause) }),
      ]),
    });
  });

  it("waits for a registry that is down at the start, and so does a replay", async () => {
    const registry = await standInRegistry();
    await registry.down();
    const warned = new Set();
    const as = (who) => ({
      ...{ ...clusterOf(registry), topic, partitions: 1, threads: 1 },
      onLog: ({ message }) => /registry.*Trying again/.test(message) && warned.add(who),
    });
    const [topic, job] = [uniqueName("rows"), uniqueName("job")];
    const both = Promise.all([
      replay(BASKETS, as("replay")),
      run({ ...as("run"), job, minCount: 1, exitAtEnd: true }),
    ]);
    await Promise.race([both, eventually(() => expect(warned.size).toBe(2))]);
    await registry.up();
    await both;
    expect(await linesOf({ ...clusterOf(registry), job })).toEqual(ANSWER);
  });

  it("reads a schema named in a header, and makes one dead letter of a 403", async () => {
    const registry = await standInRegistry();
    registry.unknownIdStatus = 403;
    const { topic, encode } = await foreignTopic(1, clusterOf(registry));
    const header = Buffer.from(`01${registry.add("shop-value", SHOP).guid.replaceAll("-", "")}`, "hex");
    const messages = [
      { value: bodyOf(SHOP, row("x", null, "a")), headers: { trace: "1", __value_schema_id: header } },
      { value: framed(999, bodyOf(ROW, row("y", null, "b"))) },
      { value: encode(END) },
    ];
    await (await connected((await kafkaAt(topic)).producer())).send({ topic: topic.topic, messages });
    const job = await finishedJob(topic, { minCount: 1 });
    expect([await linesOf(job), (await status(job)).deadLetters]).toEqual([["all: a 1"], 1]);
  });

  it("reads a valid schema of a real registry, where a null basket is one record's fault", async () => {
    const { topic, send } = await foreignTopic(1, withRegistry());
    const kind = { name: "kind", type: { type: "enum", name: "RowKind", symbols: ["PING", "ROW"] } };
    const basket = { name: "basket", type: ["null", "string"] };
    const schema = { ...ROW, fields: [kind, basket, ROW.fields[4], { name: "serial", type: "long" }] };
    const text = JSON.stringify(schema).replace('"type":"long"', '$&,"default":9223372036854775807');
    const answer = await fetch(`${topic.registry}/subjects/${uniqueName("shop")}/versions`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ schema: text }),
    });
    const { id } = await answer.json();
    const written = (name) => framed(id, bodyOf(schema, { ...row(name, null, "a"), serial: 1 }));
    await send(0, written("x"), written(null), written("y"), END);
    const job = await finishedJob(topic, { minCount: 1 });
    expect([await linesOf(job), (await status(job)).deadLetters]).toEqual([["all: a 2"], 1]);
  });
});
