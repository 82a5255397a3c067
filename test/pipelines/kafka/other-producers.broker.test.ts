import { expect, it } from "vitest";
import { createCodec } from "../../../infra/registry/codec.js";
import { status } from "../../../pipelines/api/index.js";
import { connected, kafkaAt } from "../../infra/kafka/clients.js";
import { describeBroker, uniqueName } from "../../support/stack.js";
import { eventually, finishedJob, lineOf, startJob, watch, windowsOf, withRegistry } from "./jobs.js";
import { deadLettersOf, END, foreignTopic, row, watermark } from "./rows.js";

const linesOf = async (job) => (await windowsOf(job)).map(lineOf);

describeBroker("rows from other producers", () => {
  it("make a basket wherever they lie, however often they come, at the time of the earliest", async () => {
    const { topic, send } = await foreignTopic(1);
    await send(
      0,
      row("x", 12, "a"),
      row("y", 3, " a ", ""),
      row("x", 4, "b"),
      row("y", 3, "a"),
      row("z", null, "a"),
      END,
    );
    expect(await linesOf(await finishedJob(topic, { window: "tumbling:10", minCount: 1 }))).toEqual([
      "0-10: a 2, b 1, a+b 1",
    ]);
  });

  it("may have any schema that the registry holds and that ours can read", async () => {
    const { kafka, topic, send } = await foreignTopic(1, withRegistry());
    const item = { type: "record", name: "Item", fields: [{ name: "id", type: "string" }] };
    const fields = [
      { name: "till", type: "int" },
      { name: "items", type: { type: "array", items: item } },
      { name: "basket", type: "string" },
    ];
    const schema = { type: "record", name: "Row", namespace: "shop", fields };
    const { encode } = await createCodec(kafka.connection, uniqueName("shop"), schema);
    await send(0, encode({ till: 3, basket: "x", items: [{ id: "a" }] }), row("y", null, "a"), END);
    expect(await linesOf(await finishedJob(topic, { minCount: 1 }))).toEqual(["all: a 2"]);
  });

  it("do not count when their transaction is aborted, and wait while it is open", async () => {
    const { topic, encode, send } = await foreignTopic(1);
    const kafka = await kafkaAt(topic);
    const producers = await Promise.all(
      [1, 2, 3].map(() =>
        connected(kafka.producer({ transactionalId: uniqueName("writer"), maxInFlightRequests: 1 })),
      ),
    );
    const begin = async (producer, name) => {
      const transaction = await producer.transaction();
      await transaction.send({ topic: topic.topic, messages: [{ value: encode(row(name, null, name)) }] });
      return transaction;
    };
    const outer = await begin(producers[0], "outer");
    const inner = await begin(producers[1], "inner");
    const kept = await begin(producers[2], "kept");
    await inner.abort();
    await kept.commit();
    await (await begin(producers[1], "retried")).commit();
    await send(0, END);
    const { job, ended } = await startJob(topic, { minCount: 1, exitAtEnd: true });
    await outer.abort();
    await ended;
    expect(await linesOf(job)).toEqual(["all: kept 1, retried 1"]);
  });

  it("go to the dead letters when they are late or undecodable, and stop nothing", async () => {
    const { kafka, topic, encode, send } = await foreignTopic(2);
    const good = encode(row("x", 1, "a"));
    const newer = Buffer.from([0xc3, 1, ...Array(8).fill(7), 2 * 2]);
    const rejected = [
      [Buffer.from("{}"), "undecodable", /too short/],
      [good.subarray(0, -2), "undecodable", /cut short|not valid Avro/],
      [Buffer.from([0, 0, 0, 0, 9, 2]), "undecodable", /--registry/],
      [newer, "undecodable", /version 2.*upgrade basketflow/],
      [encode({ ...row("v", 11, "a"), version: 2 }), "undecodable", /version 2.*upgrade basketflow/],
      [encode(row("", 11, "a")), "undecodable", /names no basket/],
      [encode({ ...watermark(0), time: null }), "undecodable", /watermark has no time/],
      [encode(row("x", 9, "b")), "late", /Basket "x"/],
    ];
    await send(1, good, watermark(10), ...rejected.map(([value]) => value), row("y", 10, "c"), END);
    await send(0, Buffer.alloc(500_000, 1), END);
    const job = await finishedJob(topic, { window: "tumbling:10", minCount: 1 });
    expect(await linesOf(job)).toEqual(["0-10: a 1", "10-20: c 1"]);

    const letters = await deadLettersOf(kafka, job);
    expect(letters.filter(({ partition }) => partition === 1)).toMatchObject(
      rejected.map(([value, reason, words], index) => ({
        ...{ topic: topic.topic, offset: index + 2, place: `${topic.topic}/1/${index + 2}` },
        ...{ value, reason, detail: expect.stringMatching(words), truncated: false },
      })),
    );
    expect(letters.find(({ partition }) => partition === 0)).toMatchObject({ offset: 0, truncated: true });
    expect((await status(job)).deadLetters).toBe(rejected.length + 1);
  });

  it("are not closed by another job's watermark or end", async () => {
    const { topic, send } = await foreignTopic(1);
    await send(
      0,
      row("x", 1, "a"),
      watermark(10, "other"),
      watermark(Infinity, "other"),
      row("y", 2, "a"),
      END,
    );
    expect(await linesOf(await finishedJob(topic, { window: "tumbling:10", minCount: 1 }))).toEqual([
      "0-10: a 2",
    ]);
  });
});

describeBroker("a job with --grace", () => {
  it("closes windows with no watermarks and a quiet partition, and takes rows within the grace", async () => {
    const { kafka, topic, send } = await foreignTopic(2);
    const empty = [4, 6, 8, 10, 12].map((time) => row(`e${time}`, time));
    await send(
      0,
      row("p", 1, "a"),
      ...empty,
      row("q", 14, "b"),
      row("r", 2, "a"),
      row("s", 15, "b"),
      row("t", 3, "a"),
    );
    const options = { window: "tumbling:10", grace: 5, idleTimeout: "200ms", minCount: 1 };
    const { job } = await startJob(topic, options);
    const lines = watch(job);
    await eventually(() => expect(lines).toEqual(["0-10: a 2"]));

    await send(1, row("u", 4, "a"), row("v", 12, "b"), row("w", 25, "c"));
    await eventually(() => expect(lines).toEqual(["0-10: a 2", "10-20: b 3"]));
    await eventually(async () => {
      const letters = await deadLettersOf(kafka, job);
      expect(letters.map(({ reason, key }) => `${reason} ${key}`)).toEqual(["late t", "late u"]);
    });
  });

  it("takes a partition for quiet while only another job's watermarks reach it", async () => {
    const { topic, send } = await foreignTopic(2);
    await send(0, row("p", 1, "a"), row("q", 10, "b"));
    const { job } = await startJob(topic, {
      window: "tumbling:10",
      grace: 0,
      idleTimeout: "1s",
      minCount: 1,
    });
    const lines = watch(job);
    await eventually(async () => {
      await send(1, watermark(5, "other"));
      expect(lines).toEqual(["0-10: a 1"]);
    });
  });

  it("closes the last window of timestamps when the whole stream falls silent", async () => {
    const { topic, send } = await foreignTopic(2, withRegistry());
    await send(1, row("p", 5100, "a"), row("q", 5900, "a"));
    const options = { window: "tumbling:1s", grace: "100ms", idleTimeout: "200ms", minCount: 1 };
    const lines = watch((await startJob(topic, options)).job);
    await eventually(() => expect(lines).toEqual(["5000-6000: a 2"]));
  });

  it("waits by the wall clock when the grace is a duration and the rows' time is not", async () => {
    const { topic, send } = await foreignTopic(2);
    await send(0, row("p", 1990, "a"), row("q", 2001, "b"), row("r", 1991, "a"));
    const lines = watch((await startJob(topic, { window: "tumbling:10", grace: "300ms", minCount: 1 })).job);
    await eventually(() => expect(lines).toEqual(["1990-2000: a 2"]));
  });
});
